/* Keeps the shared files within their limit and off the end of the disk, and removes stale ones. */
#ifndef KDSP_SHARED_SPACE_H
#define KDSP_SHARED_SPACE_H

/* kdsp.shared_graph_limit, in bytes. */
int64 shared_limit(void);

/*
 * Evicts the least recently used graphs until so many bytes more fit. If that would not help it
 * evicts none, and returns ENOSPC for the disk or EDQUOT for the limit. Else it returns 0.
 */
int make_shared_room(int64 bytes);

/* Whether there are so many files that a small graph is better off without one. */
bool is_crowded(void);

/* Nothing reports a refresh or a dropped database. So whoever uses a graph calls this now and then.
 */
void sweep_shared_files(void);

#endif
