#include "kdsp/hierarchy/distances.hpp"

#include "kdsp/hierarchy/adjacency.hpp"

namespace kdsp {

void Distances::aim(const Network &network, std::span<const Target> targets, const Ruler &ruler,
                    Vertex source, Budget &budget) {
    if (lengths_.empty()) {
        Array<Length> lengths;
        assign(lengths, network.graph().vertex_count(), unknown, budget);
        lengths_ = std::move(lengths);
    }
    for (const Index index : touched_) {
        budget.spend_time();
        lengths_[index] = unknown;
    }
    touched_.clear();
    hierarchy_ = network.hierarchy.has_shortcuts() ? &network.hierarchy : nullptr;
    if (hierarchy_ != nullptr)
        climb_from(targets, budget);
    else
        grow_ball(network.graph(), targets, ruler, source, budget);
}

// Finds the distances of the targets' ancestors: first by falling paths, then by any.
void Distances::climb_from(std::span<const Target> targets, Budget &budget) {
    for (const Target &target : targets) {
        const Rank rank = hierarchy_->ranks[target.vertex];
        for (Rank at = rank; at != none && lengths_[at] == unknown;
             at = hierarchy_->levels[at].parent) {
            budget.spend_time();
            touched_.push_back(at);
            lengths_[at] = far;
        }
        lengths_[rank] = std::min(lengths_[rank], target.length);
    }
    if (targets.size() > 1)
        budget.sort(touched_.begin(), touched_.end(), std::less{});
    for (const Rank rank : touched_) {
        const Length length = lengths_[rank];
        const auto shortcuts = hierarchy_->shortcuts(backward, rank);
        budget.spend_time(1 + shortcuts.size() / 4);
        for (const auto &[higher, step] : shortcuts)
            lengths_[higher] = std::min(lengths_[higher], length + step);
    }
    descend(0, budget);
}

// The ancestors of a rank whose distance is known are known too.
void Distances::descend_to(Rank rank, Budget &budget) {
    const std::size_t first = touched_.size();
    for (; rank != none && lengths_[rank] == unknown; rank = hierarchy_->levels[rank].parent) {
        budget.spend_time();
        touched_.push_back(rank);
    }
    descend(first, budget);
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
        lengths_[rank] = length;
    }
}

// Each round scans all open vertices within a long link of the nearest, in no order. A few are
// scanned again later, but nothing waits for a heap and no branch for a comparison. Lengths under
// that of the nearest open vertex are final, so it can stop after any round.
void Distances::grow_ball(const Graph &graph, std::span<const Target> targets, const Ruler &ruler,
                          Vertex source, Budget &budget) {
    Array<Target> open;
    Array<Target> near;
    radius_ = far;
    for (const Target &target : targets) {
        budget.spend_time();
        open.push_back(target);
        touched_.push_back(target.vertex);
        lengths_[target.vertex] = std::min(lengths_[target.vertex], target.length);
        radius_ = std::min(radius_, target.length);
    }
    Length *const lengths = lengths_.data();
    // Costs of very different sizes make for many rounds. Then a smaller ball must do.
    std::size_t allowance = 16 * graph.vertex_count();
    while (radius_ < std::min(lengths[source], far) && open.size() <= allowance) {
        allowance -= open.size();
        const Length limit = radius_ + Ruler::long_link;
        Length nearest = far;
        near.resize(open.size());
        std::size_t near_count = 0;
        std::size_t open_count = 0;
        budget.spend_time(1 + open.size() / 4);
        for (const Target entry : open) {
            const bool is_current = entry.length == lengths[entry.vertex];
            const bool is_near = entry.length < limit;
            near[near_count] = open[open_count] = entry;
            near_count += std::size_t(is_current) & std::size_t(is_near);
            open_count += std::size_t(is_current) & std::size_t(!is_near);
            nearest = std::min(nearest, is_near ? far : entry.length);
        }
        for (std::size_t at = 0; at < near_count; ++at)
            __builtin_prefetch(graph.links(backward, near[at].vertex).data());
        for (std::size_t at = 0; at < near_count; ++at) {
            const std::span<const Link> links = graph.links(backward, near[at].vertex);
            const Length own = lengths[near[at].vertex];
            budget.spend_time(1 + links.size() / 4);
            allowance -= std::min(allowance, links.size() / 4);
            std::size_t touched_count = touched_.size();
            open.resize(open_count + links.size());
            touched_.reserve(touched_count + links.size());
            Target *const opened = open.data();
            Index *const touched = touched_.data();
            for (const Link &link : links) {
                const Length known = lengths[link.head];
                const Length length = own + ruler.length(link.cost);
                const bool is_shorter = length < std::min(known, far);
                lengths[link.head] = is_shorter ? length : known;
                nearest = std::min(nearest, is_shorter ? length : far);
                opened[open_count] = {link.head, length};
                open_count += std::size_t(is_shorter);
                touched[touched_count] = link.head;
                touched_count += std::size_t(is_shorter) & std::size_t(known == unknown);
            }
            touched_.resize(touched_count);
        }
        open.resize(open_count);
        radius_ = nearest;
    }
}

} // namespace kdsp
