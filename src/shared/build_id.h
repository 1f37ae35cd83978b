/* A checksum of the rest of the library, which the Makefile gives. */
#ifndef KDSP_SHARED_BUILD_ID_H
#define KDSP_SHARED_BUILD_ID_H

extern const char build_id[];

#endif
