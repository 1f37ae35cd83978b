// The links between states. One trip sees few of them, and making them all would add half to a call
// from Edges SQL. So room for all is set aside, and each list is made when it is first asked for.
#include "kdsp/graph/network.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {

bool is_spare_loop(const Network &network, Arc arc) {
    return network.edges()[arc / 2].is_loop() &&
           std::pair(network.cost(arc ^ 1), arc ^ 1) < std::pair(network.cost(arc), arc);
}

// Too many turns, or too costly ones, are refused here and not in some later search.
void Turns::reserve_links(const Network &network, Budget &budget) {
    // A route enters a state at most once, so a cost that several turns into it share counts once.
    CostSurvey survey;
    Array<Index> exits(network.vertex_ids().size());
    std::size_t turns_back = 0;
    for (const Edge &edge : network.edges()) {
        budget.spend();
        std::size_t open = 0;
        for (const Side side : both_sides) {
            const auto is_open = Index(edge.cost[side] < infinity);
            const double cost = std::array{0.0, edge.cost[side]}[is_open];
            survey.add(cost, cost);
            exits[edge.ends[side]] += is_open;
            open += is_open;
        }
        turns_back += open & 2;
    }
    std::size_t most = 0;
    for (Vertex vertex = 0; vertex < exits.size(); ++vertex) {
        budget.spend();
        most += std::size_t{exits[vertex]} * (first_at_[vertex + 1] - first_at_[vertex]);
        if (most >= none + turns_back)
            throw Failure{KDSP_TOO_LARGE, "the network has more than 4294967294 turns"};
    }
    for (Array<Link> &links : links_)
        links.reserve(most - turns_back);
    lists_ = Array<std::array<List, 2>>(states_.size());

    for (State state = 0; state < states_.size(); ++state) {
        budget.spend();
        if (is_in_sequence(state))
            for (const Link &link : links(network, forward, state))
                survey.add(link.cost, link.cost);
    }
    whole_costs_ = survey.conclude();
}

// An infinite cost if the turn cannot be taken. The arc is open, and leaves where the state is.
Link Turns::turn(const Network &network, State from, Arc arc) const {
    polling_.spend(is_in_sequence(from) ? memory_ : 1);
    if (arc / 2 == states_[from].arc / 2 || is_spare_loop(network, arc))
        return {infinity, none, arc};
    const Entry entry = enter(from, arc, network.edges()[arc / 2].id);
    return {network.cost(arc) + entry.penalty, entry.state, arc};
}

// A list counts as made only once it is whole, since polling can throw.
void Turns::list_leaving(const Network &network, State state) const {
    Link *const first = links_[forward].end();
    Link *last = first;
    const std::span<const Link> exits = network.graph().links(forward, vertex(state));
    // Most states only bar turning back, and the network's own links say all the rest.
    if (!is_in_sequence(state) && network.loops_at(vertex(state)).empty()) {
        polling_.spend(exits.size());
        for (const Link &link : exits) {
            const Arc next = Graph::underlying_arc(link.label);
            if (link.cost < infinity && next / 2 != arc(state) / 2)
                *last++ = {link.head < network.vertex_ids().size() ? link.cost : network.cost(next),
                           first_of_arc_[next], next};
        }
        return keep_list(forward, state, std::size_t(last - first));
    }
    network.for_each_arc(forward, vertex(state), [&](Arc arc) {
        if (const Link link = turn(network, state, arc); link.cost < infinity)
            *last++ = link;
    });
    keep_list(forward, state, std::size_t(last - first));
}

// For all states of an arc at once, each list by tail.
void Turns::list_entering(const Network &network, Arc arc) const {
    Link *next = links_[backward].end();
    Link *last = next;
    const StateRange tails = states_at(network.tail(arc));
    // For now, a link's label is the state that it enters.
    for (State tail = tails.first; tail < tails.last; ++tail)
        if (const Link link = turn(network, tail, arc); link.cost < infinity)
            *last++ = {link.cost, tail, link.head};
    const StateRange heads = states_of(arc);
    if (heads.last - heads.first > 1)
        polling_.sort(next, last, [](const Link &a, const Link &b) {
            return std::pair(a.label, a.head) < std::pair(b.label, b.head);
        });
    for (State head = heads.first; head < heads.last; ++head) {
        const Link *const first = next;
        for (; next != last && next->label == head; ++next)
            next->label = arc ^ 1;
        keep_list(backward, head, std::size_t(next - first));
    }
}

// Takes the links that have been written just past the last list.
void Turns::keep_list(Side side, State state, std::size_t size) const {
    lists_[state][side] = {Index(links_[side].size()), Index(size + 1)};
    links_[side].resize(links_[side].size() + size);
}

} // namespace kdsp
