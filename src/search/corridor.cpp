#include "kdsp/search/corridor.hpp"

#include "kdsp/graph/blocks.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {

// An arc between two nodes of the ellipse.
struct Corridor::Piece {
    Ends ends;
    Arc arc;
};

Corridor::Corridor(Ellipse &ellipse, double radius, Budget &budget)
    : budget_(budget), radius_(radius) {
    ellipse.cover(radius * (1 + 1e-9));
    Array<Piece> pieces = collect_pieces(ellipse);
    drop_dead_ends(ellipse, pieces);
    join_chains(ellipse, pieces);
    index_entering();
    if (!ellipse.graph().directed())
        pair_twins();
}

// The arcs that some walk within the radius can use, by tail.
Array<Corridor::Piece> Corridor::collect_pieces(const Ellipse &ellipse) {
    const Node start = ellipse.root(forward);
    next_radius_ = ellipse.frontier();
    Array<Piece> pieces;
    for (Node tail = 1; tail < ellipse.size(); ++tail) {
        for (const Link &link : ellipse.graph().links(forward, ellipse.vertex(tail))) {
            budget_.spend();
            const Node head = ellipse.find(link.head);
            if (head == none || head == start)
                continue;
            const double cost = ellipse.half(forward, tail).distance + link.cost +
                                ellipse.half(backward, head).distance;
            if (cost <= radius_ * (1 + 1e-9))
                pieces.push_back({{tail, head}, link.label});
            else
                next_radius_ = std::min(next_radius_, cost);
        }
    }
    return pieces;
}

// With one more edge from the start to the end, the blocks between them become a single block.
void Corridor::drop_dead_ends(const Ellipse &ellipse, Array<Piece> &pieces) const {
    Array<Ends> edges;
    for (const Piece &piece : pieces) {
        budget_.spend();
        edges.push_back(piece.ends);
    }
    edges.push_back({ellipse.root(forward), ellipse.root(backward)});
    const Array<Index> blocks = find_blocks(ellipse.size(), edges, budget_);
    std::size_t kept = 0;
    for (std::size_t number = 0; number < pieces.size(); ++number) {
        budget_.spend();
        if (blocks[number] == blocks.back())
            pieces[kept++] = pieces[number];
    }
    pieces.resize(kept);
}

void Corridor::join_chains(const Ellipse &ellipse, const Array<Piece> &pieces) {
    struct Place {
        Ends neighbours; // the first two
        Index neighbour_count;
        Index first_piece;
        Index last_piece; // exclusive
        Index junction;
    };
    Array<Place> places(ellipse.size());
    for (Index number = 0; number < pieces.size(); ++number) {
        budget_.spend();
        const Ends &ends = pieces[number].ends;
        if (std::exchange(places[ends[0]].last_piece, number + 1) == 0)
            places[ends[0]].first_piece = number;
        for (const Side side : both_sides) {
            Place &place = places[ends[side]];
            const Node other = ends[opposite(side)];
            const auto known =
                std::span(place.neighbours).first(std::min(place.neighbour_count, 2U));
            if (std::find(known.begin(), known.end(), other) != known.end())
                continue;
            if (place.neighbour_count < 2)
                place.neighbours[place.neighbour_count] = other;
            ++place.neighbour_count;
        }
    }
    const Node start = ellipse.root(forward);
    for (Node node = 0; node < places.size(); ++node) {
        budget_.spend();
        const bool is_junction = node == 0 || node == start || places[node].neighbour_count > 2;
        places[node].junction = is_junction ? Index(junctions_.size()) : none;
        if (is_junction)
            junctions_.push_back({ellipse.half(forward, node).distance,
                                  ellipse.half(backward, node).distance, 0, 0});
    }
    start_ = places[start].junction;

    // The piece that goes on through a chain's inner node, if that direction is open.
    const auto onward = [&](const Piece &piece) -> const Piece * {
        const Place &place = places[piece.ends[1]];
        for (Index next = place.first_piece; next < place.last_piece; ++next)
            if (pieces[next].ends[1] != piece.ends[0])
                return &pieces[next];
        return nullptr;
    };
    for (const Place &place : places) {
        if (place.junction == none)
            continue;
        junctions_[place.junction].first_leaving = road_count();
        for (Index first = place.first_piece; first < place.last_piece; ++first) {
            Road road{0, place.junction, none, none, Index(arcs_.size()), 0};
            for (const Piece *piece = &pieces[first]; piece != nullptr; piece = onward(*piece)) {
                budget_.spend();
                if (!Graph::is_filler(piece->arc)) {
                    arcs_.push_back(piece->arc);
                    road.cost += ellipse.graph().cost(piece->arc);
                }
                road.head = places[piece->ends[1]].junction;
                if (road.head != none)
                    break;
            }
            road.last_arc = Index(arcs_.size());
            if (road.head == none || road.head == road.tail) {
                arcs_.resize(road.first_arc);
                continue;
            }
            roads_.push_back(road);
            total_cost_ += road.cost;
        }
    }
    junctions_.push_back({0, 0, road_count(), 0});
}

void Corridor::index_entering() {
    for (const Road &road : roads_) {
        budget_.spend();
        ++junctions_[road.head].first_entering;
    }
    Index sum = 0;
    for (Junction &junction : junctions_)
        junction.first_entering = sum += junction.first_entering;
    entering_.resize(sum);
    for (Index number = road_count(); number-- > 0;) {
        budget_.spend();
        entering_[--junctions_[roads_[number].head].first_entering] = number;
    }
}

// The two directions of a chain have the same end edges.
void Corridor::pair_twins() {
    const auto key = [this](Index number) {
        return std::min(arcs_[roads_[number].first_arc], arcs_[roads_[number].last_arc - 1]) / 2;
    };
    Array<Index> order(roads_.size());
    std::copy(entering_.begin(), entering_.end(), order.begin());
    budget_.sort(order.begin(), order.end(), [&](Index a, Index b) { return key(a) < key(b); });
    for (std::size_t i = 1; i < order.size(); ++i) {
        budget_.spend();
        if (key(order[i - 1]) == key(order[i])) {
            roads_[order[i - 1]].twin = order[i];
            roads_[order[i]].twin = order[i - 1];
        }
    }
}

Vector<Arc> Corridor::arcs_along(std::span<const Index> roads) const {
    Vector<Arc> arcs;
    for (const Index number : roads) {
        budget_.spend();
        arcs.insert(arcs.end(), arcs_.begin() + roads_[number].first_arc,
                    arcs_.begin() + roads_[number].last_arc);
    }
    return arcs;
}

Vector<Index> Corridor::roads_along(std::span<const Arc> arcs) const {
    Vector<Index> roads;
    for (Index at = start_; at != end; at = roads_[roads.back()].head) {
        Index number = first_leaving(at);
        for (; number < first_leaving(at + 1); ++number) {
            budget_.spend();
            if (arcs_[roads_[number].first_arc] == arcs[0])
                break;
        }
        if (number == first_leaving(at + 1))
            throw Failure{KDSP_INTERNAL, "a route lies outside its corridor"};
        roads.push_back(number);
        arcs = arcs.subspan(roads_[number].last_arc - roads_[number].first_arc);
    }
    return roads;
}

} // namespace kdsp
