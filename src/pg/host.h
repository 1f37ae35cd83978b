/* The boundary with the core: interrupts and limits go in, errors come out. */
#ifndef KDSP_PG_HOST_H
#define KDSP_PG_HOST_H

#include "datatype/timestamp.h"

#include "kdsp/core.h"

/* Gives the core its callbacks, once per process. */
void host_install(void);

/* Hands the current settings to the core. Every SQL function that uses the core starts so. */
void host_begin_call(void);

/* Gives the core what the cache's keys now leave of kdsp.memory_limit. */
void host_count_keys(void);

/* Until the next call begins, an error for kdsp.memory_limit says that preparing needs so much. */
void host_expect(double bytes);

/* Does a callback's work. If that raises an error, returns false and keeps it for host_check(). */
bool host_attempt(void (*work)(void *), void *argument);

/* Raises the error that a core function's result stands for, if any. */
void host_check(KdspCode code);

/* Whether kdsp.progress_interval has passed since this time, which it then sets to now. */
bool progress_is_due(TimestampTz *last_report);

#endif
