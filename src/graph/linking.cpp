#include "kdsp/graph/linking.hpp"

#include <tuple>

namespace kdsp {
namespace {

class Linker {
public:
    Linker(std::span<Edge> edges, std::size_t vertex_count, const MergeListener &on_merge,
           Budget &budget)
        : edges_(edges), on_merge_(on_merge), budget_(budget), first_out_(vertex_count + 1) {}

    Linked run() {
        Array<Index> loops;
        const bool symmetric = survey_edges(loops);
        linked_.loops = merge_loops(std::move(loops));
        place_links();
        const Array<Index> parallels = sort_links();
        if (!symmetric)
            mirror_links();
        for (const Index first_slot : parallels)
            separate_parallels(first_slot);
        linked_.graph = Graph({std::move(first_out_)}, {std::move(out_), std::move(in_)});
        return std::move(linked_);
    }

private:
    static bool has_links(const Edge &edge) { return !edge.is_loop() && edge.is_open(); }
    double cost(Arc arc) const { return edges_[arc / 2].cost[arc % 2]; }
    Vertex vertex_count() const { return Vertex(first_out_.size() - 1); }

    bool survey_edges(Array<Index> &loops);
    void merge(Index kept, Index repeat);
    Array<Index> merge_loops(Array<Index> loops);
    void place_links();
    Array<Index> sort_links();
    bool are_opposite(const Link &a, const Link &b) const;
    void mirror_links();
    void separate_parallels(Index first_slot);
    void add_midpoint(const std::array<Index, 2> &slots, std::array<bool, 2> directions);

    std::span<Edge> edges_;
    const MergeListener &on_merge_;
    Budget &budget_;
    Linked linked_;
    Array<Index> first_out_;
    Array<Link> out_;
    Array<Link> in_; // empty while it would equal out_
};

// Counts degrees, lists the loops and checks the costs. Returns whether every edge costs the same
// both ways.
bool Linker::survey_edges(Array<Index> &loops) {
    bool symmetric = true;
    CostSurvey survey;
    std::size_t linked = 0;
    for (const Edge &edge : edges_) {
        budget_.spend();
        if (!has_links(edge)) [[unlikely]] {
            if (edge.is_open())
                loops.push_back(Index(&edge - edges_.data()));
            continue;
        }
        ++linked;
        ++first_out_[edge.ends[0]];
        ++first_out_[edge.ends[1]];
        symmetric &= edge.cost[0] == edge.cost[1];
        survey.add(edge.cost[0], edge.cost[1]);
    }
    linked_.open_edges = linked;
    linked_.has_whole_costs = survey.conclude();
    return symmetric;
}

void Linker::merge(Index kept, Index repeat) {
    if (on_merge_)
        on_merge_(edges_, kept, repeat);
    for (const Side side : both_sides)
        edges_[kept].cost[side] = std::min(edges_[kept].cost[side], edges_[repeat].cost[side]);
    edges_[repeat].cost = {infinity, infinity};
}

Array<Index> Linker::merge_loops(Array<Index> loops) {
    const auto key = [this](Index loop) { return std::tie(edges_[loop].ends, edges_[loop].id); };
    budget_.sort(loops.begin(), loops.end(), [&](Index a, Index b) { return key(a) < key(b); });
    std::size_t kept = 0;
    for (const Index loop : loops) {
        budget_.spend();
        if (kept > 0 && key(loops[kept - 1]) == key(loop))
            merge(loops[kept - 1], loop);
        else
            loops[kept++] = loop;
    }
    loops.resize(kept);
    return loops;
}

// Counting sort by tail. Filling each list from its end keeps sorted input sorted.
void Linker::place_links() {
    Index sum = 0;
    for (Index &first : first_out_) {
        budget_.spend();
        first = sum += first;
    }
    out_.resize(sum);
    for (auto number = Index(edges_.size()); number-- > 0;) {
        budget_.spend();
        const Edge &edge = edges_[number];
        if (!has_links(edge)) [[unlikely]]
            continue;
        out_[--first_out_[edge.ends[0]]] = {edge.cost[0], edge.ends[1], 2 * number};
        out_[--first_out_[edge.ends[1]]] = {edge.cost[1], edge.ends[0], 2 * number + 1};
    }
}

// Returns the first slot of each bundle of edges with the same two ends, seen from the lower end.
Array<Index> Linker::sort_links() {
    const auto less = [this](const Link &a, const Link &b) {
        return a.head != b.head ? a.head < b.head : edges_[a.label / 2].id < edges_[b.label / 2].id;
    };
    const auto out_of_order = [](const Link &a, const Link &b) { return a.head >= b.head; };
    Array<Index> parallels;
    for (Vertex vertex = 0; vertex < vertex_count(); ++vertex) {
        Link *const first = out_.data() + first_out_[vertex];
        Link *const last = out_.data() + first_out_[vertex + 1];
        budget_.spend(1 + std::size_t(last - first));
        if (std::adjacent_find(first, last, out_of_order) == last)
            continue;
        if (last - first > 8) {
            budget_.sort(first, last, less);
        } else {
            for (Link *next = first + 1; next != last; ++next)
                for (Link *at = next; at != first && less(at[0], at[-1]); --at)
                    std::swap(at[0], at[-1]);
        }
        for (const Link *link = first, *end = first; link != last; link = end) {
            end = std::find_if(link, static_cast<const Link *>(last),
                               [&](const Link &other) { return other.head != link->head; });
            if (link->head > vertex && end - link > 1 &&
                !(end - link == 2 && are_opposite(link[0], link[1])))
                parallels.push_back(Index(link - out_.data()));
        }
    }
    return parallels;
}

// Whether two edges are just the two directions of a street, stored as a row each.
bool Linker::are_opposite(const Link &a, const Link &b) const {
    return std::max(a.cost, b.cost) == infinity &&
           std::max(cost(a.label ^ 1), cost(b.label ^ 1)) == infinity &&
           edges_[a.label / 2].id != edges_[b.label / 2].id;
}

void Linker::mirror_links() {
    in_.resize(out_.size());
    for (std::size_t slot = 0; slot < out_.size(); ++slot) {
        budget_.spend();
        in_[slot] = {cost(out_[slot].label ^ 1), out_[slot].head, out_[slot].label};
    }
}

// Merges the repeated edges of one bundle, and gives midpoints to all but the cheapest.
void Linker::separate_parallels(Index first_slot) {
    const auto [low, high] = edges_[out_[first_slot].label / 2].ends;
    const auto number_at = [&](Index slot) { return Graph::edge_of(out_[slot].label); };
    const auto edge_at = [&](Index slot) -> Edge & { return edges_[number_at(slot)]; };

    // The same bundle in the higher end's list, where earlier midpoints hide some heads.
    const Link *twin = std::partition_point(
        out_.data() + first_out_[high], out_.data() + first_out_[high + 1],
        [&, from = low](Link link) { return edges_[Graph::edge_of(link.label)].ends[0] < from; });
    const auto first_twin = Index(twin - out_.data());

    Index count = 1;
    for (Index kept = 0; first_slot + count < first_out_[low + 1]; ++count) {
        budget_.spend();
        if (out_[first_slot + count].head != high)
            break;
        if (edge_at(first_slot + count).id != edge_at(first_slot + kept).id) {
            kept = count;
            continue;
        }
        merge(number_at(first_slot + kept), number_at(first_slot + count));
        --linked_.open_edges;
    }

    std::array<Index, 2> cheapest{};
    for (Index i = 0; i < count; ++i) {
        budget_.spend();
        for (const Side side : both_sides)
            if (edge_at(first_slot + i).cost[side] <
                edge_at(first_slot + cheapest[side]).cost[side])
                cheapest[side] = i;
    }

    for (Index i = 0; i < count; ++i) {
        budget_.spend();
        const std::array<Index, 2> slots{first_slot + i, first_twin + i};
        const Edge &edge = edge_at(slots[0]);
        std::array<bool, 2> spare{};
        for (const Side side : both_sides) {
            // The two ends may list repeated rows in different orders.
            out_[slots[side]] = {edge.cost[side], edge.ends[opposite(side)],
                                 2 * number_at(slots[0]) + side};
            if (!in_.empty())
                in_[slots[side]] = {edge.cost[opposite(side)], out_[slots[side]].head,
                                    out_[slots[side]].label};
            spare[side] = i != cheapest[side] && edge.cost[side] < infinity;
        }
        if (spare[0] || spare[1])
            add_midpoint(slots, spare);
    }
}

// Leads the given directions of the edge that has these two slots through a new vertex.
void Linker::add_midpoint(const std::array<Index, 2> &slots, std::array<bool, 2> directions) {
    const Arc arc = out_[slots[0]].label;
    const Edge &edge = edges_[arc / 2];
    const Vertex midpoint = vertex_count();
    const std::array<Index, 2> labels{arc, (arc ^ 1) | Graph::filler_bit};
    for (const Side end : both_sides) {
        const auto half = [&](Side side) {
            return directions[side] ? halves_of(edge.cost[side])[end] : infinity;
        };
        if (directions[end])
            out_[slots[end]] = {half(end), midpoint, labels[end]};
        out_.push_back({half(opposite(end)), edge.ends[end], labels[end] ^ 1});
        if (in_.empty())
            continue;
        if (directions[opposite(end)])
            in_[slots[end]] = {half(opposite(end)), midpoint, labels[end]};
        in_.push_back({half(end), edge.ends[end], labels[end] ^ 1});
    }
    first_out_.push_back(Index(out_.size()));
}

} // namespace

Linked link_edges(std::span<Edge> edges, std::size_t vertex_count, const MergeListener &on_merge,
                  Budget &budget) {
    return Linker(edges, vertex_count, on_merge, budget).run();
}

} // namespace kdsp
