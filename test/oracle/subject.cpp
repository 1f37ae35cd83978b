#include "subject.hpp"

#include <algorithm>
#include <ostream>

namespace oracle {
namespace {

void check(KdspCode code) {
    if (code != KDSP_OK)
        throw CoreError(code);
}

} // namespace

double Answer::total() const {
    double sum = 0;
    for (const Route &route : routes)
        sum += route.cost;
    return sum;
}

std::ostream &operator<<(std::ostream &out, const Answer &answer) {
    out << "status " << answer.status << ", gap " << answer.gap << ", total " << answer.total();
    for (const Route &route : answer.routes) {
        out << "\n  cost " << route.cost << ", similarity " << route.max_similarity << ", edges";
        for (const std::int64_t edge : route.edges)
            out << ' ' << edge;
    }
    return out;
}

Subject::Subject(const Case &input, std::size_t batch) {
    KdspGraph *graph = nullptr;
    check(kdsp_core_create(input.directed, &graph));
    graph_.reset(graph);
    for (std::size_t at = 0; at < input.rows.size(); at += batch)
        check(kdsp_core_add_edges(graph, &input.rows[at], std::min(batch, input.rows.size() - at)));
    check(kdsp_core_finish(graph));
}

Subject::Subject(std::span<const std::uint8_t> stored) {
    KdspGraph *graph = nullptr;
    check(kdsp_core_load(stored.data(), stored.size(), &graph));
    graph_.reset(graph);
}

Answer Subject::solve(const KdspQuery &query) {
    KdspAnswer raw;
    check(kdsp_core_solve(get(), &query, &raw));
    Answer answer{{}, raw.status, raw.gap};
    for (const KdspRoute &route : std::span(raw.routes, std::size_t(raw.count)))
        answer.routes.push_back({route.cost,
                                 route.stretch,
                                 route.max_similarity,
                                 {route.nodes, route.nodes + route.length + 1},
                                 {route.edges, route.edges + route.length},
                                 {route.costs, route.costs + route.length}});
    return answer;
}

Bytes Subject::store() const {
    Bytes stored(kdsp_core_info(get()).stored_bytes);
    check(kdsp_core_store(get(), stored.data()));
    return stored;
}

Answer solve(const Case &input) {
    return Subject(input).solve(input.query);
}

void repair_checksum(Bytes &stored) {
    if (stored.size() < 4)
        return;
    const std::size_t end = stored.size() - 4;
    std::uint32_t crc = UINT32_MAX;
    for (std::size_t at = 0; at < end; ++at) {
        crc ^= stored[at];
        for (int bit = 0; bit < 8; ++bit)
            crc = crc % 2 == 1 ? (crc / 2) ^ 0x82f63b78U : crc / 2;
    }
    for (std::size_t at = 0; at < 4; ++at)
        stored[end + at] = std::uint8_t(~crc >> (8 * at));
}

} // namespace oracle
