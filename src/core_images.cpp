// The C interface to images.
#include "kdsp/core_images.h"

#include "kdsp/core_graph.hpp"

using namespace kdsp;

KdspCode kdsp_core_write_image(const uint8_t *bytes, size_t size, KdspImageFile file) noexcept {
    return guarded([&] {
        Budget budget;
        ImageWriter image(file);
        Loaded loaded = load_network({bytes, size}, &image, budget);
        image.finish(loaded);
    });
}

KdspCode kdsp_core_open_image(const void *image, size_t size, KdspGraph **graph) noexcept {
    return create_loaded(graph, [&] {
        return ImageReader({static_cast<const std::uint8_t *>(image), size}).read<Loaded>();
    });
}

void kdsp_core_rest(KdspGraph *graph, size_t bytes) noexcept {
    const Account account(graph->bytes);
    graph->forget_answer();
    if (graph->bytes > bytes)
        graph->workspace = {};
}
