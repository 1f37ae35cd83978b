/* Writes the shared file of a stored value. */
#ifndef KDSP_SHARED_BUILDER_H
#define KDSP_SHARED_BUILDER_H

#include "../pg/keys.h"

/*
 * Returns 0 or an errno: EWOULDBLOCK if another process is at it or has just done it, EDQUOT if it
 * does not fit kdsp.shared_graph_limit, and EMLINK if it is small and there are many files. A
 * damaged value raises an error.
 */
int build_shared_file(const ValuePlace *place, struct varlena *value);

#endif
