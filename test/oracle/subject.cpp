#include "subject.hpp"

#include "kdsp/core_images.h"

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

Answer copy_of(const KdspAnswer &raw) {
    Answer answer{{}, raw.status, raw.gap, raw.failed_leg};
    for (const KdspRoute &route : std::span(raw.routes, std::size_t(raw.count)))
        answer.routes.push_back({route.cost,
                                 route.stretch,
                                 route.max_similarity,
                                 route.path_size,
                                 {route.nodes, route.nodes + route.length + 1},
                                 {route.edges, route.edges + route.length},
                                 {route.costs, route.costs + route.length}});
    return answer;
}

KdspQuery view_of(const Query &query) {
    KdspQuery view{};
    view.start_vid = query.start_vid;
    view.end_vid = query.end_vid;
    view.method = query.method;
    view.measure = query.measure;
    view.k = query.k;
    view.theta = query.theta;
    view.max_stretch = query.max_stretch;
    view.time_limit = query.time_limit;
    view.step_limit = query.step_limit;
    view.fill = query.fill;
    view.wants_path_size = query.wants_path_size;
    view.local_optimality = query.local_optimality;
    view.via = {query.via.data(), query.via.size()};
    view.avoid = {query.avoid.data(), query.avoid.size()};
    return view;
}

std::ostream &operator<<(std::ostream &out, const Answer &answer) {
    out << "status " << answer.status << ", gap " << answer.gap << ", total " << answer.total()
        << ", failed leg " << answer.failed_leg;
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
    check(kdsp_core_add_overlap_weights(graph, input.weights.data(), input.weights.size()));
    for (const auto &[path, cost] : input.restrictions)
        check(kdsp_core_add_restriction(graph, path.data(), path.size(), cost));
    check(kdsp_core_finish(graph));
}

Subject::Subject(std::span<const std::uint8_t> stored) {
    KdspGraph *graph = nullptr;
    check(kdsp_core_load(stored.data(), stored.size(), &graph));
    graph_.reset(graph);
}

Subject Subject::shared(std::span<const std::uint8_t> stored) {
    struct File {
        Bytes contents;
        std::vector<Bytes> mappings;
    } file;
    const auto append = [](void *context, const void *bytes, std::size_t size) {
        Bytes &contents = static_cast<File *>(context)->contents;
        const auto *first = static_cast<const std::uint8_t *>(bytes);
        contents.insert(contents.end(), first, first + size);
        return true;
    };
    const auto map = [](void *context, std::size_t offset, std::size_t size, const void **address) {
        auto &[contents, mappings] = *static_cast<File *>(context);
        *address = mappings.emplace_back(&contents[offset], &contents[offset] + size).data();
        return true;
    };
    check(kdsp_core_write_image(stored.data(), stored.size(), {&file, append, map}));

    Subject subject;
    subject.image_ = std::move(file.contents);
    KdspGraph *graph = nullptr;
    check(kdsp_core_open_image(subject.image_.data(), subject.image_.size(), &graph));
    subject.graph_.reset(graph);
    return subject;
}

Subject &Subject::prepare() {
    check(kdsp_core_prepare(get()));
    return *this;
}

Answer Subject::solve(const Query &query) {
    const KdspQuery view = view_of(query);
    KdspAnswer raw;
    check(kdsp_core_solve(get(), &view, &raw));
    return copy_of(raw);
}

Bytes stored_form(const KdspGraph *graph) {
    std::size_t size = 0;
    check(kdsp_core_measure(graph, &size));
    Bytes stored(size);
    check(kdsp_core_store(graph, stored.data()));
    return stored;
}

Answer solve(const Case &input) {
    return input.points.empty() ? Subject(input).solve(input.query) : solve_between_points(input);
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
