#include "kdsp/graph/graph.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {
namespace {

// Leaves room for the sum of KDSP_MAX_K routes.
constexpr double max_total_cost = 1e304;

} // namespace

Graph::Graph(Array<std::int64_t> vertex_ids, Array<Edge> edges, bool directed, Budget &budget)
    : vertex_ids_(std::move(vertex_ids)), edges_(std::move(edges)),
      first_out_(vertex_ids_.size() + 1), open_edge_count_(edges_.size()), directed_(directed) {
    const bool symmetric = survey_edges(budget);
    place_links(budget);
    const Array<Index> parallels = sort_links(budget);
    if (!symmetric)
        mirror_links(budget);
    for (const Index first_slot : parallels)
        separate_parallels(first_slot, budget);
    first_out_.shrink_to_fit();
    out_.shrink_to_fit();
    in_.shrink_to_fit();
}

Vertex Graph::find_vertex(std::int64_t id) const {
    const std::int64_t *found = std::lower_bound(vertex_ids_.begin(), vertex_ids_.end(), id);
    return found != vertex_ids_.end() && *found == id ? Vertex(found - vertex_ids_.begin()) : none;
}

// Counts degrees and checks the costs. Returns whether every edge costs the same both ways.
bool Graph::survey_edges(Budget &budget) {
    constexpr double whole_limit = 0x1p52;
    bool symmetric = true;
    bool whole = true;
    double total = 0;
    for (const Edge &edge : edges_) {
        budget.spend();
        ++first_out_[edge.ends[0]];
        ++first_out_[edge.ends[1]];
        symmetric &= edge.cost[0] == edge.cost[1];
        const double low = std::min(edge.cost[0], edge.cost[1]);
        const double high = std::max(edge.cost[0], edge.cost[1]);
        const double dearest = high < infinity ? high : low;
        total += dearest;
        whole &= (low + whole_limit) - whole_limit == low;
        whole &= (dearest + whole_limit) - whole_limit == dearest;
    }
    if (total > max_total_cost)
        throw Failure{KDSP_COST_OVERFLOW, "the edge costs add up to more than 1e304"};
    whole_costs_ = whole && total * int{KDSP_MAX_K} < whole_limit;
    return symmetric;
}

// Counting sort by tail. Filling each list from its end keeps sorted input sorted.
void Graph::place_links(Budget &budget) {
    Index sum = 0;
    for (Index &first : first_out_) {
        budget.spend_time();
        first = sum += first;
    }
    out_.resize(sum);
    for (auto number = Index(edges_.size()); number-- > 0;) {
        budget.spend();
        const Edge &edge = edges_[number];
        out_[--first_out_[edge.ends[0]]] = {edge.cost[0], edge.ends[1], 2 * number};
        out_[--first_out_[edge.ends[1]]] = {edge.cost[1], edge.ends[0], 2 * number + 1};
    }
}

// Returns the first slot of each bundle of edges with the same two ends, seen from the lower end.
Array<Index> Graph::sort_links(Budget &budget) {
    const auto less = [this](const Link &a, const Link &b) {
        return a.head != b.head ? a.head < b.head : edges_[a.label / 2].id < edges_[b.label / 2].id;
    };
    const auto out_of_order = [](const Link &a, const Link &b) { return a.head >= b.head; };
    Array<Index> parallels;
    for (Vertex vertex = 0; vertex < vertex_count(); ++vertex) {
        Link *const first = out_.data() + first_out_[vertex];
        Link *const last = out_.data() + first_out_[vertex + 1];
        budget.spend(1 + std::size_t(last - first));
        if (std::adjacent_find(first, last, out_of_order) == last)
            continue;
        if (last - first > 8) {
            budget.sort(first, last, less);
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
bool Graph::are_opposite(const Link &a, const Link &b) const {
    return std::max(a.cost, b.cost) == infinity &&
           std::max(cost(a.label ^ 1), cost(b.label ^ 1)) == infinity &&
           edges_[a.label / 2].id != edges_[b.label / 2].id;
}

void Graph::mirror_links(Budget &budget) {
    in_.resize(out_.size());
    for (std::size_t slot = 0; slot < out_.size(); ++slot) {
        budget.spend();
        in_[slot] = {cost(out_[slot].label ^ 1), out_[slot].head, out_[slot].label};
    }
}

// Merges the repeated edges of one bundle, and gives midpoints to all but the cheapest.
void Graph::separate_parallels(Index first_slot, Budget &budget) {
    const auto [low, high] = edges_[out_[first_slot].label / 2].ends;
    const auto edge_at = [&](Index slot) -> Edge & { return edges_[edge_of(out_[slot].label)]; };

    // The same bundle in the higher end's list, where earlier midpoints hide some heads.
    const std::span<const Link> back = links(forward, high);
    const Link *twin = &*std::partition_point(back.begin(), back.end(), [&, from = low](auto link) {
        return head(link.label & ~filler_bit) < from;
    });
    const auto first_twin = Index(twin - out_.data());

    Index count = 1;
    for (Index kept = 0; first_slot + count < first_out_[low + 1]; ++count) {
        budget.spend();
        if (out_[first_slot + count].head != high)
            break;
        Edge &original = edge_at(first_slot + kept);
        Edge &edge = edge_at(first_slot + count);
        if (edge.id != original.id) {
            kept = count;
            continue;
        }
        for (const Side side : both_sides)
            original.cost[side] = std::min(original.cost[side], edge.cost[side]);
        edge.cost = {infinity, infinity};
        --open_edge_count_;
    }

    std::array<Index, 2> cheapest{};
    for (Index i = 0; i < count; ++i) {
        budget.spend_time();
        for (const Side side : both_sides)
            if (edge_at(first_slot + i).cost[side] <
                edge_at(first_slot + cheapest[side]).cost[side])
                cheapest[side] = i;
    }

    for (Index i = 0; i < count; ++i) {
        budget.spend();
        const std::array<Index, 2> slots{first_slot + i, first_twin + i};
        const Edge &edge = edge_at(slots[0]);
        std::array<bool, 2> spare{};
        for (const Side side : both_sides) {
            // The two ends may list repeated rows in different orders.
            out_[slots[side]] = {edge.cost[side], edge.ends[opposite(side)],
                                 2 * edge_of(out_[slots[0]].label) + side};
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
void Graph::add_midpoint(const std::array<Index, 2> &slots, std::array<bool, 2> directions) {
    const Arc arc = out_[slots[0]].label;
    const Edge &edge = edges_[arc / 2];
    const auto midpoint = Vertex(vertex_count());
    const std::array<Index, 2> labels{arc, (arc ^ 1) | filler_bit};
    for (const Side end : both_sides) {
        // The half at this end. The two add up exactly, even where halving a subnormal rounds.
        const auto half = [&](Side side) {
            const double cost = edge.cost[side];
            return !directions[side] ? infinity : end == forward ? cost / 2 : cost - cost / 2;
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

} // namespace kdsp
