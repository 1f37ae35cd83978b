/* From a kdsp_graph value to its graph: the one that all processes share, or else a private copy.
 */
#ifndef KDSP_PG_STORED_GRAPH_H
#define KDSP_PG_STORED_GRAPH_H

#include "cache.h"

/* The cache owns it. */
KdspGraph *hold_stored_graph(Holder *holder, struct varlena *value);

#endif
