// Fuzzes the reader of stored graphs. Whatever it accepts must store again, be shared, and route.
#include "judge.hpp"
#include "kdsp/core_lines.h"
#include "lines.hpp"

#include <algorithm>
#include <optional>

using namespace oracle;

namespace {

void read(const Bytes &stored, Query query) {
    std::optional<Subject> graph;
    const KdspCode code = code_of([&] { graph.emplace(stored); });
    if (!graph) {
        if (code != KDSP_DAMAGED && code != KDSP_NEWER_FORMAT && code != KDSP_COST_OVERFLOW)
            throw CoreError(code);
        return;
    }
    if (const Bytes again = graph->store();
        Subject::shared(stored).store() != again || Subject(again).store() != again)
        throw std::logic_error("a graph changes as it is stored");
    query.step_limit = 20'000;
    graph->solve(query);
    if (kdsp_core_lines_info(graph->get()).has_lines)
        draw_routes(*graph, query);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
    // Random bytes seldom pass the header, so the first ones also damage a valid graph.
    const std::size_t patch_bytes = std::min<std::size_t>(size, 12);
    const Case input = tangle({data + patch_bytes, size - patch_bytes});
    const auto patched = [&](Bytes stored) {
        for (std::size_t at = 0; at + 3 <= patch_bytes; at += 3)
            stored[(data[at] + 256U * data[at + 1]) % stored.size()] ^= data[at + 2];
        return stored;
    };

    for (Bytes stored : {Bytes(data, data + size), patched(Subject(input).store()),
                         patched(prepare_with_lines(input))}) {
        read(stored, input.query);
        repair_checksum(stored);
        read(stored, input.query);
    }
    if (kdsp_core_host()->memory_used != 0)
        throw std::logic_error("the core kept memory");
    return 0;
}
