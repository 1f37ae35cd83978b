// A leg over a network with restrictions. The start and the end are vertices of their own, and a
// cut arc has a copy of each of its states at each cut.
#include "kdsp/trip/graph.hpp"

namespace kdsp {
namespace {

bool is_in(const Vector<Vertex> &sorted, Vertex vertex) {
    return std::binary_search(sorted.begin(), sorted.end(), vertex);
}

} // namespace

void TripGraph::lay_over_states(Budget &budget) {
    for (const TripEdges::Piece &piece : edges_.pieces()) {
        first_copy_.push_back(Vertex(vertex_count()));
        const StateRange states = turns_->states_of(piece.whole);
        budget.spend(states.last - states.first);
        for (State state = states.first; edges_.is_cut(piece.head) && state < states.last; ++state)
            add_vertex(piece.head, {state, edges_.arc_of(piece)});
    }
    first_copy_.push_back(Vertex(vertex_count()));
    start_ = add_vertex(leg_.from, leg_.before);
    end_ = add_vertex(leg_.to);

    // A route goes no further once it has arrived. Nor does it gain by coming back to the start,
    // unless the way before holds it there.
    Vector<Vertex> closed = leg_.before.state == none ? states_at(leg_.from) : Vector<Vertex>();
    for (const Vertex vertex : states_at(leg_.to)) {
        budget.spend(1 + leg_.refused.size());
        if (std::find(leg_.refused.begin(), leg_.refused.end(), arrival(vertex)) ==
            leg_.refused.end()) {
            closed.push_back(vertex);
            overlay_.add_link({vertex, end_, 0, none});
        }
    }
    budget.sort(closed.begin(), closed.end(), std::less{});

    const auto touch_around = [&](Side side, Vertex vertex) {
        overlay_.touch(vertex);
        for (const Link &link : overlay_.base().links(side, vertex)) {
            budget.spend();
            overlay_.touch(link.head);
        }
    };
    for (const Vertex vertex : closed)
        if (vertex < overlay_.base().vertex_count())
            touch_around(forward, vertex);
    for (const Arc arc : edges_.removed()) {
        const StateRange states = turns_->states_of(arc);
        for (State state = states.first; state < states.last; ++state)
            touch_around(backward, state);
    }

    if (!edges_.is_cut(leg_.from))
        network().for_each_arc(forward, leg_.from, [&](Arc arc) {
            budget.spend();
            if (!edges_.is_removed(arc) && !is_spare_loop(network(), arc))
                add_turn(start_, arc);
        });
    for (const TripEdges::Piece &piece : edges_.pieces()) {
        const Arc arc = edges_.arc_of(piece);
        if (piece.tail == leg_.from)
            add_turn(start_, arc);
        const auto number = std::size_t(&piece - edges_.pieces().data());
        const StateRange tails = edges_.is_cut(piece.tail)
                                     ? StateRange{first_copy_[number - 1], first_copy_[number]}
                                     : turns_->states_at(piece.tail);
        budget.spend(1 + tails.last - tails.first);
        for (Vertex tail = tails.first; tail < tails.last; ++tail)
            if (!is_in(closed, tail))
                add_turn(tail, arc);
    }
    seal(
        [&](const Overlay::Join &join) {
            return !edges_.is_removed(join.arc) && !is_in(closed, join.tail);
        },
        budget);
}

void TripGraph::add_turn(Vertex tail, Arc arc) {
    Arrival at = arrival(tail);
    if (const double cost = edges_.travel(at, arc, tail == start_); cost < infinity)
        overlay_.add_link({tail, vertex_of(at), cost, arc});
}

Vertex TripGraph::vertex_of(Arrival arrival) const {
    if (!edges_.is_cut(edges_.head(arrival.arc)))
        return arrival.state;
    const TripEdges::Piece &piece = edges_.piece(arrival.arc);
    return first_copy_[std::size_t(&piece - edges_.pieces().data())] + arrival.state -
           turns_->first_state_of(piece.whole);
}

Vector<Vertex> TripGraph::states_at(Place place) const {
    Vector<Vertex> states;
    const StateRange range = edges_.is_cut(place)
                                 ? StateRange{first_copy_.front(), first_copy_.back()}
                                 : turns_->states_at(place);
    for (Vertex vertex = range.first; vertex < range.last; ++vertex)
        if (this->place(vertex) == place)
            states.push_back(vertex);
    return states;
}

Arrival TripGraph::arrival(Vertex vertex) const {
    if (turns_ == nullptr)
        return {};
    if (vertex >= overlay_.base().vertex_count())
        return added_[vertex - overlay_.base().vertex_count()].arrival;
    const Arc arc = turns_->arc(vertex);
    const std::span<const TripEdges::Piece> pieces = edges_.pieces();
    if (pieces.empty() || !edges_.is_removed(arc))
        return {vertex, arc};
    // It is reached by its last piece.
    const auto rank = [&](Arc of) {
        const Edge &edge = network().edges()[of / 2];
        return std::tuple(edge.ends, edge.id, of);
    };
    const auto after = std::partition_point(
        pieces.begin(), pieces.end(), [&](auto &piece) { return rank(piece.whole) <= rank(arc); });
    const bool is_cut = after != pieces.begin() && after[-1].whole == arc;
    return {vertex, is_cut ? edges_.arc_of(after[-1]) : arc};
}

StateRange TripGraph::alike(Vertex vertex) const {
    if (turns_ == nullptr || vertex >= start_)
        return {vertex, vertex + 1};
    if (vertex < overlay_.base().vertex_count())
        return turns_->states_at(turns_->vertex(vertex));
    const auto next = std::upper_bound(first_copy_.begin(), first_copy_.end(), vertex);
    return {next[-1], next[0]};
}

bool TripGraph::counts_once(Vertex head) const {
    if (all_count_once() || head >= start_)
        return true;
    const State state = arrival(head).state;
    const Arc arc = turns_->arc(state);
    return state == turns_->first_state_of(arc) && (network().directed() || arc % 2 == 0);
}

} // namespace kdsp
