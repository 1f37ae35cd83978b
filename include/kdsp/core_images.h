/*
 * The part of the core's C interface that lets processes share a graph. The rules of core.h hold
 * here too.
 *
 * An *image* is a loaded graph's arrays as they lie in memory, with no pointers. Only the build of
 * the core that wrote one can open it, and it trusts the contents.
 */
#ifndef KDSP_CORE_IMAGES_H
#define KDSP_CORE_IMAGES_H

#include "kdsp/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where an image goes. Return false to stop with KDSP_INTERRUPTED. */
typedef struct KdspImageFile {
    void *context;
    bool (*append)(void *context, const void *bytes, size_t size);
    /* Shows bytes that were appended, aligned as their offset is, until the writing has ended. */
    bool (*map)(void *context, size_t offset, size_t size, const void **address);
} KdspImageFile;

/*
 * Validates a stored form and writes its image. It moves each part to the file as soon as that is
 * made, so it never holds all of them.
 */
KdspCode kdsp_core_write_image(const uint8_t *bytes, size_t size, KdspImageFile file) KDSP_NOEXCEPT;

/*
 * Makes a finished graph that reads an image in place, aligned as malloc would. Only queries read
 * it: kdsp_core_info(), kdsp_core_rest() and kdsp_core_free() do not.
 */
KdspCode kdsp_core_open_image(const void *image, size_t size, KdspGraph **graph) KDSP_NOEXCEPT;

/* Ends a graph's last answer, and frees search state until it holds about so many bytes at most. */
void kdsp_core_rest(KdspGraph *graph, size_t bytes) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
