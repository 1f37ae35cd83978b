#include "kdsp/search/corridor.hpp"

#include "kdsp/graph/blocks.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {

// An arc between two nodes of the ellipse.
struct Corridor::NodeArc {
    Ends ends;
    Arc arc;
};

Corridor::Corridor(Ellipse &ellipse, double radius, Budget &budget)
    : budget_(budget), radius_(radius), has_states_(ellipse.graph().has_states()) {
    ellipse.cover(radius * (1 + bound_slack));
    Array<NodeArc> node_arcs = collect_node_arcs(ellipse);
    drop_dead_ends(
        node_arcs, [](const NodeArc &node_arc) { return node_arc.ends; },
        {ellipse.root(forward), ellipse.root(backward)}, ellipse.size(), budget);
    join_chains(ellipse, node_arcs);
    index_entering();
    if (has_states_)
        ring_entering();
    else if (!ellipse.graph().network().directed())
        pair_directions(ellipse.graph().edges());
}

// The arcs that some walk within the radius can use, by tail.
Array<Corridor::NodeArc> Corridor::collect_node_arcs(const Ellipse &ellipse) {
    const Node start = ellipse.root(forward);
    next_radius_ = ellipse.frontier();
    Array<NodeArc> node_arcs;
    for (Node tail = 1; tail < ellipse.size(); ++tail) {
        budget_.spend_time();
        for (const Link &link : ellipse.graph().links(forward, ellipse.vertex(tail))) {
            budget_.spend();
            const Node head = ellipse.find(link.head);
            if (head == none || head == start)
                continue;
            const double cost = ellipse.half(forward, tail).distance + link.cost +
                                ellipse.half(backward, head).distance;
            if (cost <= radius_ * (1 + bound_slack))
                node_arcs.push_back({{tail, head}, link.label});
            else
                next_radius_ = std::min(next_radius_, cost);
        }
    }
    return node_arcs;
}

void Corridor::join_chains(const Ellipse &ellipse, const Array<NodeArc> &node_arcs) {
    struct Incidence {
        Ends neighbours; // the first two
        Index neighbour_count;
        Index first_node_arc;
        Index last_node_arc; // exclusive
        Index junction;
        Index entering_count;
        bool ends_chains;
    };
    Array<Incidence> incidences(ellipse.size());
    for (Index number = 0; number < node_arcs.size(); ++number) {
        budget_.spend();
        const Ends &ends = node_arcs[number].ends;
        if (std::exchange(incidences[ends[0]].last_node_arc, number + 1) == 0)
            incidences[ends[0]].first_node_arc = number;
        ++incidences[ends[1]].entering_count;
        for (const Side side : both_sides) {
            Incidence &incidence = incidences[ends[side]];
            const Node other = ends[opposite(side)];
            const auto known =
                std::span(incidence.neighbours).first(std::min(incidence.neighbour_count, 2U));
            if (std::find(known.begin(), known.end(), other) != known.end())
                continue;
            if (incidence.neighbour_count < 2)
                incidence.neighbours[incidence.neighbour_count] = other;
            ++incidence.neighbour_count;
        }
    }
    // The links into a state carry one arc. Each is a chain of its own, so that they can be twins.
    for (std::size_t number = 0; has_states_ && number < node_arcs.size(); ++number) {
        budget_.spend();
        const auto [tail, head] = node_arcs[number].ends;
        if (incidences[head].entering_count > 1)
            incidences[tail].ends_chains = incidences[head].ends_chains = true;
    }
    const Node start = ellipse.root(forward);
    for (Node node = 0; node < incidences.size(); ++node) {
        budget_.spend();
        const bool is_junction = node == 0 || node == start ||
                                 incidences[node].neighbour_count > 2 ||
                                 incidences[node].ends_chains;
        incidences[node].junction = is_junction ? Index(junctions_.size()) : none;
        if (is_junction)
            junctions_.push_back({ellipse.half(forward, node).distance,
                                  ellipse.half(backward, node).distance, 0, 0});
    }
    start_ = incidences[start].junction;

    // The arc that goes on through a chain's inner node, if that direction is open.
    const auto onward = [&](const NodeArc &node_arc) -> const NodeArc * {
        const Incidence &incidence = incidences[node_arc.ends[1]];
        for (Index next = incidence.first_node_arc; next < incidence.last_node_arc; ++next)
            if (node_arcs[next].ends[1] != node_arc.ends[0])
                return &node_arcs[next];
        return nullptr;
    };
    for (const Incidence &incidence : incidences) {
        budget_.spend_time();
        if (incidence.junction == none)
            continue;
        junctions_[incidence.junction].first_leaving = chain_count();
        for (Index first = incidence.first_node_arc; first < incidence.last_node_arc; ++first) {
            Chain chain{0, incidence.junction, none, none, Index(arcs_.size()), 0};
            for (const NodeArc *node_arc = &node_arcs[first]; node_arc != nullptr;
                 node_arc = onward(*node_arc)) {
                budget_.spend();
                if (!Graph::is_filler(node_arc->arc)) {
                    arcs_.push_back(node_arc->arc);
                    chain.cost += ellipse.graph().edges().cost(node_arc->arc);
                }
                chain.head = incidences[node_arc->ends[1]].junction;
                if (chain.head != none)
                    break;
            }
            chain.last_arc = Index(arcs_.size());
            if (chain.head == none || chain.head == chain.tail) {
                arcs_.resize(chain.first_arc);
                continue;
            }
            chains_.push_back(chain);
            total_cost_ += chain.cost;
        }
    }
    junctions_.push_back({0, 0, chain_count(), 0});
}

void Corridor::index_entering() {
    for (const Chain &chain : chains_) {
        budget_.spend();
        ++junctions_[chain.head].first_entering;
    }
    Index sum = 0;
    for (Junction &junction : junctions_) {
        budget_.spend_time();
        junction.first_entering = sum += junction.first_entering;
    }
    entering_.resize(sum);
    for (Index number = chain_count(); number-- > 0;) {
        budget_.spend();
        entering_[--junctions_[chains_[number].head].first_entering] = number;
    }
}

// The two directions of a chain have the same end edges.
void Corridor::pair_directions(const TripEdges &edges) {
    const auto key = [&](Index number) {
        return std::min(edges.overlap_key(arcs_[chains_[number].first_arc]),
                        edges.overlap_key(arcs_[chains_[number].last_arc - 1]));
    };
    Array<Index> order(chains_.size());
    std::copy(entering_.begin(), entering_.end(), order.begin());
    budget_.sort(order.begin(), order.end(), [&](Index a, Index b) { return key(a) < key(b); });
    for (std::size_t i = 1; i < order.size(); ++i) {
        budget_.spend();
        if (key(order[i - 1]) == key(order[i])) {
            chains_[order[i - 1]].twin = order[i];
            chains_[order[i]].twin = order[i - 1];
        }
    }
}

void Corridor::ring_entering() {
    for (Index junction = 0; junction < size(); ++junction) {
        const std::span<const Index> ring = entering(junction);
        budget_.spend(1 + ring.size());
        for (std::size_t at = 0; at < ring.size(); ++at)
            chains_[ring[at]].twin = ring[(at + 1) % ring.size()];
    }
}

Vector<Arc> Corridor::arcs_along(std::span<const Index> chains) const {
    Vector<Arc> arcs;
    for (const Index number : chains) {
        budget_.spend();
        arcs.insert(arcs.end(), arcs_.begin() + chains_[number].first_arc,
                    arcs_.begin() + chains_[number].last_arc);
    }
    return arcs;
}

Vector<Index> Corridor::chains_along(std::span<const Arc> arcs) const {
    Vector<Index> chains;
    for (Index at = start_; at != end; at = chains_[chains.back()].head) {
        auto [number, last] = leaving(at);
        for (; number < last; ++number) {
            budget_.spend();
            // A chain of fillers alone leads to the end.
            const Chain &chain = chains_[number];
            if (chain.first_arc == chain.last_arc
                    ? arcs.empty()
                    : !arcs.empty() && arcs_[chain.first_arc] == arcs[0])
                break;
        }
        if (number == last)
            throw Failure{KDSP_INTERNAL, "a route lies outside its corridor"};
        chains.push_back(number);
        arcs = arcs.subspan(chains_[number].last_arc - chains_[number].first_arc);
    }
    return chains;
}

} // namespace kdsp
