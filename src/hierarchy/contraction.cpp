// Contracting a vertex joins all its higher neighbours to each other. The lengths of these pairs
// then follow from the triangles that they form, with no search: once upwards, for the paths below
// each pair, and once downwards, to drop the pairs that a path above beats.
#include "kdsp/hierarchy/contraction.hpp"

#include "kdsp/hierarchy/order.hpp"

namespace kdsp {
namespace {

// Loading takes time in proportion to the triangles.
std::uint64_t allowed_triangles(const Roads &roads) {
    return 200 * std::uint64_t{roads.open_edge_count()} + 1'000'000;
}
std::uint64_t allowed_ordering_steps(const Roads &roads) {
    return 5000 * std::uint64_t{roads.open_edge_count() + roads.vertex_ids().size()} + 1000;
}

Array<Index> inverse(const Array<Index> &permutation, Budget &budget) {
    Array<Index> result(permutation.size());
    for (Index at = 0; at < permutation.size(); ++at) {
        budget.spend();
        result[permutation[at]] = at;
    }
    return result;
}

// For each rank, its higher neighbours when it is contracted, ascending. The first is its parent,
// which inherits the others. Empty if there are too many triangles.
Adjacency join_neighbours(const Roads &roads, const Array<Rank> &ranks, Budget &budget) {
    const Adjacency graph(roads, budget);
    const Array<Vertex> order = inverse(ranks, budget);
    Array<Rank> last_child;
    Array<Rank> listed_by;
    Array<Rank> sibling(ranks.size());
    assign(last_child, ranks.size(), none, budget);
    assign(listed_by, ranks.size(), none, budget);
    Adjacency pairs;
    Array<Rank> higher;
    std::uint64_t triangles = 0;
    for (Rank rank = 0; rank < ranks.size(); ++rank) {
        budget.spend();
        higher.clear();
        const auto list = [&](Rank other) {
            budget.spend();
            if (other > rank && std::exchange(listed_by[other], rank) != rank)
                higher.push_back(other);
        };
        for (Rank child = last_child[rank]; child != none; child = sibling[child])
            std::ranges::for_each(pairs.of(child), list);
        for (const Vertex neighbour : graph.of(order[rank]))
            list(ranks[neighbour]);
        triangles += std::uint64_t{higher.size()} * (higher.size() - 1) / 2;
        if (triangles > allowed_triangles(roads) || higher.size() >= none - pairs.heads.size())
            return {};
        if (!std::is_sorted(higher.begin(), higher.end()))
            budget.sort(higher.begin(), higher.end(), std::less{});
        for (const Rank other : higher)
            pairs.heads.push_back(other);
        pairs.close_vertex();
        if (!higher.empty())
            sibling[rank] = std::exchange(last_child[higher[0]], rank);
    }
    return pairs;
}

Rank parent_of(const Adjacency &pairs, Rank rank) {
    return pairs.of(rank).empty() ? none : pairs.of(rank)[0];
}

// Ranks that give the same pairs, with each subtree in one piece. So a search finds the vertices of
// a neighbourhood together in memory.
void rank_in_postorder(const Adjacency &pairs, Array<Rank> &ranks, Budget &budget) {
    Array<Index> descendants(ranks.size());
    for (Rank rank = 0; rank < ranks.size(); ++rank) {
        budget.spend();
        if (const Rank parent = parent_of(pairs, rank); parent != none)
            descendants[parent] += descendants[rank] + 1;
    }
    Array<Rank> new_ranks(ranks.size());
    Array<Rank> free_below(ranks.size());
    auto free_for_roots = Rank(ranks.size());
    for (auto rank = Rank(ranks.size()); rank-- > 0;) {
        budget.spend();
        const Rank parent = parent_of(pairs, rank);
        Rank &free = parent == none ? free_for_roots : free_below[parent];
        new_ranks[rank] = free_below[rank] = free - 1;
        free -= descendants[rank] + 1;
    }
    for (Rank &rank : ranks) {
        budget.spend();
        rank = new_ranks[rank];
    }
}

class Customization {
public:
    Customization(const Adjacency &pairs, Budget &budget) : pairs_(pairs), budget_(budget) {}

    Hierarchy run(const Roads &roads, Array<Rank> ranks) {
        const Ruler ruler(roads.graph());
        measure_edges(roads, ranks, ruler);
        for (Rank rank = 0; rank < pairs_.size(); ++rank)
            for_each_triangle(rank, [](Pair &to_middle, Pair &to_top, Pair &across) {
                shorten(across[forward], to_middle[backward] + to_top[forward]);
                shorten(across[backward], to_top[backward] + to_middle[forward]);
            });
        levels_ = Array<Hierarchy::Level>(pairs_.size() + std::size_t{1});
        for (Rank rank = pairs_.size(); rank-- > 0;)
            keep_shortest(rank);
        return {std::move(ranks),
                std::move(levels_),
                {std::move(lists_[forward]), std::move(lists_[backward])},
                ruler};
    }

private:
    // The lengths from the lower rank to the higher, and back.
    using Pair = std::array<Length, 2>;

    static void shorten(Length &length, Length other) { length = std::min(length, other); }

    void measure_edges(const Roads &roads, const Array<Rank> &rank_of, const Ruler &ruler) {
        assign(lengths_, pairs_.heads.size(), Pair{far, far}, budget_);
        for (const Edge &edge : roads.edges()) {
            budget_.spend();
            if (edge.is_loop() || !edge.is_open())
                continue;
            const Ends ranks{rank_of[edge.ends[0]], rank_of[edge.ends[1]]};
            const std::size_t low = ranks[0] < ranks[1] ? 0 : 1;
            const std::span<const Rank> higher = pairs_.of(ranks[low]);
            Pair &pair = lengths_[std::size_t(&*std::ranges::lower_bound(higher, ranks[1 - low]) -
                                              pairs_.heads.data())];
            shorten(pair[forward], ruler.length(edge.cost[low]));
            shorten(pair[backward], ruler.length(edge.cost[1 - low]));
        }
    }

    // Those whose lowest corner is this rank.
    template <class Visit>
    void for_each_triangle(Rank rank, Visit visit) {
        const Rank *const heads = pairs_.heads.data();
        Pair *const lengths = lengths_.data();
        const std::size_t end = pairs_.first[rank + 1];
        budget_.spend();
        for (std::size_t middle = pairs_.first[rank]; middle + 1 < end; ++middle) {
            budget_.spend(end - middle);
            // The middle corner lists all the tops, and often nothing between them.
            const Rank *across = heads + pairs_.first[heads[middle]];
            const Rank *const across_end = heads + pairs_.first[heads[middle] + 1];
            Pair to_middle = lengths[middle];
            for (std::size_t top = middle + 1; top < end; ++top, ++across) {
                if (*across != heads[top]) [[unlikely]]
                    across = skip_to(heads[top], across, across_end);
                visit(to_middle, lengths[top], lengths[across - heads]);
            }
            lengths[middle] = to_middle;
        }
    }
    static const Rank *skip_to(Rank rank, const Rank *at, const Rank *end) {
        constexpr std::ptrdiff_t nearby = 32;
        if (end - at > nearby && at[nearby] < rank)
            return std::lower_bound(at + nearby, end, rank);
        while (*at != rank)
            ++at;
        return at;
    }

    // All higher ranks' pairs hold true distances by now.
    void keep_shortest(Rank rank) {
        const std::span<const Rank> higher = pairs_.of(rank);
        const Pair *const own = lengths_.data() + pairs_.first[rank];
        from_below_.resize(higher.size());
        std::copy_n(own, higher.size(), from_below_.data());
        for_each_triangle(rank, [](Pair &to_middle, Pair &to_top, Pair &across) {
            shorten(to_top[forward], to_middle[forward] + across[forward]);
            shorten(to_top[backward], across[backward] + to_middle[backward]);
            shorten(to_middle[forward], to_top[forward] + across[backward]);
            shorten(to_middle[backward], across[forward] + to_top[backward]);
        });
        Hierarchy::Level &level = levels_[rank];
        level.parent = parent_of(pairs_, rank);
        for (const Side side : both_sides) {
            for (std::size_t at = 0; at < higher.size(); ++at)
                if (own[at][side] == from_below_[at][side] && own[at][side] < far)
                    lists_[side].push_back({higher[at], own[at][side]});
            level.end[side] = Index(lists_[side].size());
        }
    }

    const Adjacency &pairs_;
    Budget &budget_;
    Array<Pair> lengths_; // as the heads of pairs_
    Array<Pair> from_below_;
    Array<Hierarchy::Level> levels_;
    std::array<Array<Hierarchy::Shortcut>, 2> lists_;
};

Array<Rank> find_ranks(const Roads &roads, Budget &budget) {
    Array<Vertex> order;
    budget.attempt(allowed_ordering_steps(roads), [&] {
        order = contraction_order(Adjacency(roads, budget), allowed_triangles(roads), budget);
    });
    if (order.empty())
        return {};
    Array<Rank> ranks = inverse(order, budget);
    const Adjacency pairs = join_neighbours(roads, ranks, budget);
    if (pairs.size() == 0)
        return {};
    rank_in_postorder(pairs, ranks, budget);
    return ranks;
}

} // namespace

Hierarchy build_hierarchy(const Roads &roads, Budget &budget) {
    Array<Rank> ranks = find_ranks(roads, budget);
    return ranks.empty() ? Hierarchy() : contract(roads, std::move(ranks), budget);
}

Hierarchy contract(const Roads &roads, Array<Rank> ranks, Budget &budget) {
    const Adjacency pairs = join_neighbours(roads, ranks, budget);
    return pairs.size() > 0 ? Customization(pairs, budget).run(roads, std::move(ranks))
                            : Hierarchy{std::move(ranks), {}, {}, {}};
}

} // namespace kdsp
