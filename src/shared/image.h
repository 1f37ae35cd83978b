/* One process's view of a shared graph. files.h says how the processes keep out of each other's
 * way. */
#ifndef KDSP_SHARED_IMAGE_H
#define KDSP_SHARED_IMAGE_H

#include "../pg/keys.h"

typedef struct Attachment {
    SharedImage *image; /* in use; NULL if the value cannot be shared */
    KdspGraph *graph;   /* reads the image, and so may be searched only while that is in use */
    bool has_built;
    int failure; /* why there is no image: an errno, as in builder.h */
} Attachment;

/* Builds the image unless another process has, or is building it. Waiting can be cancelled. */
Attachment attach_image(const ValuePlace *place, struct varlena *value);

/* These raise no error. The first begins another use, and returns false if it has been evicted. */
bool resume_image(SharedImage *image);
void pause_image(SharedImage *image);
void detach_image(SharedImage *image);

/* Sweeps the shared files if that has fallen to this process. */
void tend_images(void);

#endif
