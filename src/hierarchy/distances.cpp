#include "kdsp/hierarchy/distances.hpp"

#include "kdsp/hierarchy/adjacency.hpp"

namespace kdsp {
namespace {

using Target = Distances::Target;

// Moves the vertices under `limit` from `open` to `near`, and drops the entries that are out of
// date.
void take_nearer(Length limit, const Length *lengths, Array<Target> &open, Array<Vertex> &near) {
    near.reserve(near.size() + open.size());
    Vertex *next_near = near.end();
    Target *next_open = open.begin();
    for (const Target entry : open) {
        const auto is_current = std::size_t(entry.length == lengths[entry.vertex]);
        const auto is_near = std::size_t(entry.length < limit);
        *next_near = entry.vertex;
        *next_open = entry;
        next_near += is_current & is_near;
        next_open += is_current & ~is_near;
    }
    near.resize(std::size_t(next_near - near.begin()));
    open.resize(std::size_t(next_open - open.begin()));
}

// Opens the neighbours that these vertices bring nearer. Returns how many links it read.
std::size_t scan(const Graph &graph, std::span<const Vertex> vertices, const Ruler ruler,
                 Length *lengths, Array<Target> &open, Budget &budget) {
    std::size_t count = 0;
    for (const Vertex vertex : vertices) {
        const std::span<const Link> links = graph.links(backward, vertex);
        __builtin_prefetch(links.data());
        __builtin_prefetch(links.data() + links.size());
        count += links.size();
    }
    budget.spend_time(vertices.size() + count / 4);
    open.reserve(open.size() + count);
    Target *next = open.end();
    for (const Vertex vertex : vertices) {
        const Length own = lengths[vertex];
        for (const Link link : graph.links(backward, vertex)) {
            const Length known = lengths[link.head];
            const Length length = own + ruler.length(link.cost);
            lengths[link.head] = std::min(known, length);
            *next = {link.head, length};
            next += std::size_t(length < known);
        }
    }
    open.resize(std::size_t(next - open.begin()));
    return count;
}

} // namespace

void Distances::aim(const Graph &graph, const Hierarchy &hierarchy, std::span<const Target> targets,
                    const Ruler &ruler, Vertex source, Budget &budget) {
    hierarchy_ = hierarchy.has_shortcuts() ? &hierarchy : nullptr;
    if (hierarchy_ != nullptr)
        climb_from(targets, budget);
    else
        grow_ball(graph, targets, ruler, source, budget);
}

// Finds the distances of the targets' ancestors: first by falling paths, then by any.
void Distances::climb_from(std::span<const Target> targets, Budget &budget) {
    touched_.clear();
    lengths_.clear(hierarchy_->ranks.size(), unknown);
    for (const Target &target : targets) {
        const Rank rank = hierarchy_->ranks[target.vertex];
        for (Rank at = rank; at != none && lengths_[at] == unknown;
             at = hierarchy_->levels[at].parent) {
            budget.spend_time();
            touched_.push_back(at);
            lengths_.touch(at) = far;
        }
        lengths_.touch(rank) = std::min(lengths_[rank], target.length);
    }
    if (targets.size() > 1)
        budget.sort(touched_.begin(), touched_.end(), std::less{});
    for (const Rank rank : touched_) {
        const Length length = lengths_[rank];
        const auto shortcuts = hierarchy_->shortcuts(backward, rank);
        budget.spend_time(1 + shortcuts.size() / 4);
        for (const auto &[higher, step] : shortcuts)
            lengths_.touch(higher) = std::min(lengths_[higher], length + step);
    }
    descend(0, budget);
}

// The ancestors of a rank whose distance is known are known too.
Length Distances::descend_to(Rank rank, Budget &budget) {
    const std::size_t first = touched_.size();
    for (; rank != none && lengths_[rank] == unknown; rank = hierarchy_->levels[rank].parent) {
        budget.spend_time();
        touched_.push_back(rank);
    }
    descend(first, budget);
    return lengths_[touched_[first]];
}

// Finishes the ranks that were touched last, from the top.
void Distances::descend(std::size_t first, Budget &budget) {
    for (std::size_t at = touched_.size(); at-- > first;) {
        const Rank rank = touched_[at];
        const auto shortcuts = hierarchy_->shortcuts(forward, rank);
        budget.spend_time(1 + shortcuts.size() / 4);
        Length length = std::min(lengths_[rank], far);
        for (const auto &[higher, step] : shortcuts)
            length = std::min(length, step + lengths_[higher]);
        lengths_.touch(rank) = length;
    }
}

// Each round scans all open vertices within a long link of the nearest, in no order. A few are
// scanned again later, but nothing waits for a heap and no branch for a comparison. Lengths under
// that of the nearest open vertex are final, so it can stop after any round.
void Distances::grow_ball(const Graph &graph, std::span<const Target> targets, const Ruler &ruler,
                          Vertex source, Budget &budget) {
    // A failure takes the lengths with it, since the open vertices are not yet listed as touched.
    Array<Length> lengths = std::move(ball_);
    if (lengths.empty())
        assign(lengths, graph.vertex_count(), unknown, budget);
    for (const Vertex vertex : touched_) {
        budget.spend_time();
        lengths[vertex] = unknown;
    }
    touched_.clear();
    Array<Target> open;
    for (const Target &target : targets) {
        budget.spend_time();
        open.push_back(target);
        lengths[target.vertex] = std::min(lengths[target.vertex], target.length);
    }
    // Costs of very different sizes make for many rounds. Then a smaller ball must do.
    const std::size_t allowance = 24 * graph.vertex_count();
    for (std::size_t work = 0;;) {
        budget.spend_time(1 + open.size() / 4);
        radius_ = far;
        for (const Target entry : open)
            radius_ = std::min(radius_, entry.length);
        if (radius_ >= std::min(lengths[source], far) || work > allowance)
            break;
        work += open.size();
        const std::size_t first = touched_.size();
        take_nearer(radius_ + Ruler::long_link, lengths.data(), open, touched_);
        const std::span<const Vertex> near(touched_.begin() + first, touched_.end());
        work += 2 * scan(graph, near, ruler, lengths.data(), open, budget);
    }
    for (const Target entry : open)
        touched_.push_back(entry.vertex);
    ball_ = std::move(lengths);
}

} // namespace kdsp
