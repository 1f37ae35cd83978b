#include "build_id.h"

/* Tools that parse this file outside the Makefile do not define it. */
#ifndef KDSP_BUILD
#define KDSP_BUILD "unknown"
#endif

const char build_id[] = "kdsp build " KDSP_BUILD;
