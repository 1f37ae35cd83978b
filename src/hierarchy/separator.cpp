// Each vertex carries at most one unit of flow. So a search that enters a vertex has one way on: it
// displaces the unit that is there, and continues from that unit's feeder. A source's feeder is the
// vertex one past the last.
#include "kdsp/hierarchy/separator.hpp"

namespace kdsp {

std::span<const Vertex> SeparatorSearch::find(const Adjacency &graph, Index most) {
    graph_ = &graph;
    quarter_ = std::max<Index>(1, graph.size() / 4);
    queue_.resize(graph.size() + 1);
    survey_corners();

    // The best cut has the fewest vertices for each one on its smaller side.
    cut_.clear();
    std::uint64_t best_side = 0;
    for (const auto &[x_factor, y_factor] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
        if (!cut_.empty())
            most = Index(std::min<std::uint64_t>(most, std::uint64_t{cut_.size()} *
                                                           (graph.size() / 2) / best_side));
        line_up(x_factor, y_factor);
        const Index size = send_flow(most);
        if (size > most)
            continue;
        const std::uint64_t side = 1 + std::min(reached_, graph.size() - reached_ - size);
        if (cut_.empty() || size * best_side < cut_.size() * side) {
            best_side = side;
            keep_cut();
        }
    }
    return cut_;
}

// The second corner is farthest from the first, and each later one from all before it.
void SeparatorSearch::survey_corners() {
    most_hops_ = 0;
    Vertex corner = graph_->size() - 1;
    for (std::size_t known = 1;; ++known) {
        count_hops(corner, hops_[known - 1]);
        if (known == hops_.size())
            return;
        Index farthest = 0;
        for (Vertex vertex = 0; vertex < graph_->size(); ++vertex) {
            budget_.spend();
            Index hops = none;
            for (std::size_t other = 0; other < known; ++other)
                hops = std::min(hops, hops_[other][vertex]);
            if (hops > farthest) {
                farthest = hops;
                corner = vertex;
            }
        }
    }
}

void SeparatorSearch::count_hops(Vertex corner, Array<Index> &hops) {
    assign(hops, graph_->size(), none, budget_);
    hops[corner] = 0;
    queue_[0] = corner;
    for (Index at = 0, end = 1; at < end; ++at) {
        const Index next_hops = hops[queue_[at]] + 1;
        const std::span<const Vertex> neighbours = graph_->of(queue_[at]);
        budget_.spend(1 + neighbours.size());
        for (const Vertex next : neighbours) {
            queue_[end] = next;
            end += hops[next] == none ? 1 : 0;
            hops[next] = std::min(hops[next], next_hops);
        }
    }
    most_hops_ = std::max(most_hops_, hops[queue_[graph_->size() - 1]]);
}

// A counting sort.
void SeparatorSearch::line_up(int x_factor, int y_factor) {
    const auto position = [&](Vertex vertex) {
        const std::int64_t x = std::int64_t{hops_[0][vertex]} - hops_[1][vertex];
        const std::int64_t y = std::int64_t{hops_[2][vertex]} - hops_[3][vertex];
        return std::size_t(x_factor * x + y_factor * y + 2 * std::int64_t{most_hops_});
    };
    const Index size = graph_->size();
    assign(counts_, 4 * std::size_t{most_hops_} + 1, Index{0}, budget_);
    for (Vertex vertex = 0; vertex < size; ++vertex) {
        budget_.spend();
        ++counts_[position(vertex)];
    }
    Index sum = 0;
    for (Index &count : counts_) {
        budget_.spend();
        sum += std::exchange(count, sum);
    }
    line_.resize(size);
    is_sink_.resize(size);
    feeders_.resize(size);
    for (Vertex vertex = 0; vertex < size; ++vertex) {
        budget_.spend();
        const Index at = counts_[position(vertex)]++;
        line_[at] = vertex;
        is_sink_[vertex] = at >= size - quarter_ ? 1 : 0;
        feeders_[vertex] = vertex;
    }
}

// Dinic's method, to sinks on any level. Returns the flow, or some number above `most`.
Index SeparatorSearch::send_flow(Index most) {
    Index flow = 0;
    while (flow <= most && find_levels())
        for (const Vertex source : sources())
            flow += augment(source) ? 1 : 0;
    return flow;
}

// Returns whether a sink can be reached.
bool SeparatorSearch::find_levels() {
    assign(levels_, graph_->size() + std::size_t{1}, none, budget_);
    levels_.back() = 0;
    Index end = 0;
    const auto enter = [&](Vertex entry, Index level) {
        const Vertex next = feeders_[entry];
        queue_[end] = next;
        end += levels_[next] == none ? 1 : 0;
        levels_[next] = std::min(levels_[next], level);
    };
    for (const Vertex source : sources()) {
        budget_.spend();
        enter(source, 1);
    }
    bool found = false;
    for (Index at = 0; at < end; ++at) {
        const Vertex vertex = queue_[at];
        budget_.spend(1 + graph_->of(vertex).size());
        if (is_sink_[vertex] != 0) {
            found = true;
            continue;
        }
        const Index level = levels_[vertex] + 1;
        enter(vertex, level);
        for (const Vertex neighbour : graph_->of(vertex))
            enter(neighbour, level);
    }
    reached_ = end;
    return found;
}

// Sends a unit down the levels, if it can. No vertex is tried twice between calls of find_levels.
bool SeparatorSearch::augment(Vertex source) {
    const auto enter = [&](Vertex entry) {
        budget_.spend();
        const Vertex next = feeders_[entry];
        if (levels_[next] != path_.size() + 1)
            return false;
        levels_[next] = none;
        path_.push_back({next, entry, 0});
        return true;
    };
    path_.clear();
    enter(source);
    while (!path_.empty() && is_sink_[path_.back().vertex] == 0) {
        const Vertex vertex = path_.back().vertex;
        const std::span<const Vertex> neighbours = graph_->of(vertex);
        Index tried = path_.back().tried;
        while (tried <= neighbours.size() &&
               !enter(tried < neighbours.size() ? neighbours[tried] : vertex))
            ++tried;
        if (tried > neighbours.size())
            path_.pop_back();
        else
            path_[path_.size() - 2].tried = tried + 1;
    }
    Vertex feeder = graph_->size();
    for (const Visit &visit : path_)
        feeders_[visit.entry] = std::exchange(feeder, visit.vertex);
    return !path_.empty();
}

// The vertices that the last search could enter but not leave.
void SeparatorSearch::keep_cut() {
    cut_.clear();
    const auto consider = [&](Vertex vertex) {
        budget_.spend();
        if (levels_[vertex] == none) {
            levels_[vertex] = 0;
            cut_.push_back(vertex);
        }
    };
    for (const Vertex source : sources())
        consider(source);
    for (Index at = 0; at < reached_; ++at)
        for (const Vertex neighbour : graph_->of(queue_[at]))
            consider(neighbour);
}

} // namespace kdsp
