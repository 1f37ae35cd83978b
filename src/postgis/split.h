/* Making vertices of snapped points. */
#ifndef KDSP_POSTGIS_SPLIT_H
#define KDSP_POSTGIS_SPLIT_H

#include "snap.h"

/*
 * Gives the vertex of each snap. One at the end of a road is that road's vertex. Any other gets an
 * id that no row uses, and its roads are replaced by pieces that meet there.
 */
void split_roads(Network *network, Space space, const Snap snaps[TRIP_ENDS],
                 int64 vertices[TRIP_ENDS]);

#endif
