// A leg over a network with restrictions. The start and the end are vertices of their own, and a
// cut arc has a copy of each of its states at each cut.
#include "kdsp/trip/layout.hpp"

namespace kdsp {
namespace {

bool is_in(const Vector<Vertex> &sorted, Vertex vertex) {
    return std::binary_search(sorted.begin(), sorted.end(), vertex);
}

class StateLayout final : public Layout {
public:
    StateLayout(const TripEdges &edges, const Leg &leg, Overlay &overlay, Budget &budget);

    Place place(Vertex vertex) const override {
        return vertex < turns_.state_count() ? turns_.vertex(vertex) : added(vertex).place;
    }
    StateRange network_vertices(Vertex place) const override { return turns_.states_at(place); }
    Arrival arrival(Vertex vertex) const override;
    StateRange alike(Vertex vertex) const override;
    bool counts_once(Vertex head) const override;

private:
    struct AddedVertex {
        Place place;
        Arrival arrival;
    };

    const AddedVertex &added(Vertex vertex) const { return added_[vertex - turns_.state_count()]; }
    Vertex add_vertex(Place place, Arrival arrival = {}) {
        added_.push_back({place, arrival});
        return overlay_.add_vertex();
    }
    void copy_states(Budget &budget);
    Vector<Vertex> close_vertices(Budget &budget);
    void touch_around(Side side, Vertex vertex, Budget &budget);
    void add_turns(const Vector<Vertex> &closed, Budget &budget);
    void add_turn(Vertex tail, Arc arc);
    Vertex vertex_of(Arrival arrival) const;
    Vector<Vertex> states_at(Place place) const;

    const TripEdges &edges_;
    const Turns &turns_;
    Leg leg_;
    Overlay &overlay_;
    Vector<AddedVertex> added_;
    Vector<Vertex> first_copy_; // by piece that ends at a cut: that of its whole arc's first state
};

StateLayout::StateLayout(const TripEdges &edges, const Leg &leg, Overlay &overlay, Budget &budget)
    : edges_(edges), turns_(edges.turns()->all()), leg_(leg), overlay_(overlay) {
    originals = edges.network().renumbering().originals;
    ranks = edges.network().renumbering().ranks;
    memory = turns_.memory();
    all_count_once = edges.network().directed() && memory == 1;
    copy_states(budget);
    start = add_vertex(leg.from, leg.before);
    end = add_vertex(leg.to);

    const Vector<Vertex> closed = close_vertices(budget);
    for (const Vertex vertex : closed)
        if (vertex < turns_.state_count())
            touch_around(forward, vertex, budget);
    for (const Arc arc : edges.removed())
        for (auto [state, last] = turns_.states_of(arc); state < last; ++state)
            touch_around(backward, state, budget);
    add_turns(closed, budget);

    const auto stays = [&](Vertex tail, Arc arc) {
        return !edges.is_removed(arc) && !is_in(closed, tail);
    };
    const std::span<const TripTurns::Merge> merges = edges.turns()->merges();
    for (const auto [dead, into] : merges) {
        touch_around(backward, dead, budget);
        for (const Link &link : turns_.graph().links(backward, dead))
            if (stays(link.head, turns_.arc(dead)))
                overlay.add_link({link.head, into, link.cost, turns_.arc(dead)});
    }
    overlay.seal(
        [&](const Overlay::Join &join) {
            return stays(join.tail, join.arc) &&
                   !std::ranges::binary_search(merges, join.head, {}, &TripTurns::Merge::dead);
        },
        link_order(edges), budget);
}

void StateLayout::copy_states(Budget &budget) {
    for (const TripEdges::Piece &piece : edges_.pieces()) {
        first_copy_.push_back(Vertex(overlay_.vertex_count()));
        const StateRange states = turns_.states_of(piece.whole);
        budget.spend(states.last - states.first);
        for (State state = states.first; edges_.is_cut(piece.head) && state < states.last; ++state)
            add_vertex(piece.head, {state, edges_.arc_of(piece)});
    }
    first_copy_.push_back(Vertex(overlay_.vertex_count()));
}

// Those that no link is to leave, but one to the end. A route goes no further once it has arrived.
// Nor does it gain by coming back to the start, unless the way before holds it there.
Vector<Vertex> StateLayout::close_vertices(Budget &budget) {
    Vector<Vertex> closed = leg_.before.state == none ? states_at(leg_.from) : Vector<Vertex>();
    for (const Vertex vertex : states_at(leg_.to)) {
        budget.spend(1 + leg_.refused.size());
        if (std::find(leg_.refused.begin(), leg_.refused.end(), arrival(vertex)) ==
            leg_.refused.end()) {
            closed.push_back(vertex);
            overlay_.add_link({vertex, end, 0, none});
        }
    }
    for (const TripTurns::Merge merge : edges_.turns()->merges())
        closed.push_back(merge.dead);
    budget.sort_unique(closed);
    return closed;
}

void StateLayout::touch_around(Side side, Vertex vertex, Budget &budget) {
    overlay_.touch(vertex);
    for (const Link &link : turns_.graph().links(side, vertex)) {
        budget.spend();
        overlay_.touch(link.head);
    }
}

// Those from the start, and those onto pieces.
void StateLayout::add_turns(const Vector<Vertex> &closed, Budget &budget) {
    if (!edges_.is_cut(leg_.from))
        edges_.network().for_each_arc(forward, leg_.from, [&](Arc arc) {
            budget.spend();
            if (!edges_.is_removed(arc) && !is_spare_loop(edges_.network(), arc))
                add_turn(start, arc);
        });
    for (const TripEdges::Piece &piece : edges_.pieces()) {
        const Arc arc = edges_.arc_of(piece);
        if (piece.tail == leg_.from)
            add_turn(start, arc);
        const auto number = std::size_t(&piece - edges_.pieces().data());
        const StateRange tails = edges_.is_cut(piece.tail)
                                     ? StateRange{first_copy_[number - 1], first_copy_[number]}
                                     : turns_.states_at(piece.tail);
        budget.spend(1 + tails.last - tails.first);
        for (Vertex tail = tails.first; tail < tails.last; ++tail)
            if (!is_in(closed, tail))
                add_turn(tail, arc);
    }
}

void StateLayout::add_turn(Vertex tail, Arc arc) {
    Arrival at = arrival(tail);
    if (const double cost = edges_.travel(at, arc, tail == start); cost < infinity)
        overlay_.add_link({tail, vertex_of(at), cost, arc});
}

Vertex StateLayout::vertex_of(Arrival arrival) const {
    if (!edges_.is_cut(edges_.head(arrival.arc)))
        return arrival.state;
    const TripEdges::Piece &piece = edges_.piece(arrival.arc);
    return first_copy_[std::size_t(&piece - edges_.pieces().data())] + arrival.state -
           turns_.first_state_of(piece.whole);
}

Vector<Vertex> StateLayout::states_at(Place place) const {
    Vector<Vertex> states;
    const StateRange range = edges_.is_cut(place)
                                 ? StateRange{first_copy_.front(), first_copy_.back()}
                                 : turns_.states_at(place);
    for (Vertex vertex = range.first; vertex < range.last; ++vertex)
        if (this->place(vertex) == place)
            states.push_back(vertex);
    return states;
}

Arrival StateLayout::arrival(Vertex vertex) const {
    if (vertex >= turns_.state_count())
        return added(vertex).arrival;
    const Arc arc = turns_.arc(vertex);
    const std::span<const TripEdges::Piece> pieces = edges_.pieces();
    if (pieces.empty() || !edges_.is_removed(arc))
        return {vertex, arc};
    // It is reached by its last piece.
    const auto rank = [&](Arc of) {
        const Edge &edge = edges_.network().edges()[of / 2];
        return std::tuple(edge.ends, edge.id, of);
    };
    const auto after = std::partition_point(
        pieces.begin(), pieces.end(), [&](auto &piece) { return rank(piece.whole) <= rank(arc); });
    const bool is_cut = after != pieces.begin() && after[-1].whole == arc;
    return {vertex, is_cut ? edges_.arc_of(after[-1]) : arc};
}

StateRange StateLayout::alike(Vertex vertex) const {
    if (vertex >= start)
        return {vertex, vertex + 1};
    if (vertex < turns_.state_count())
        return turns_.states_at(turns_.vertex(vertex));
    const auto next = std::upper_bound(first_copy_.begin(), first_copy_.end(), vertex);
    return {next[-1], next[0]};
}

bool StateLayout::counts_once(Vertex head) const {
    if (head >= start)
        return true;
    const State state = arrival(head).state;
    const Arc arc = turns_.arc(state);
    return state == turns_.first_state_of(arc) && (edges_.network().directed() || arc % 2 == 0);
}

} // namespace

std::shared_ptr<const Layout> lay_over_states(const TripEdges &edges, const Leg &leg,
                                              Overlay &overlay, Budget &budget) {
    return std::allocate_shared<StateLayout>(Allocator<StateLayout>(), edges, leg, overlay, budget);
}

} // namespace kdsp
