// The network's arcs as one call sees them: without those that it avoids, and cut into pieces
// where it starts, stops or ends part-way along one. It holds only these differences.
#pragma once

#include "kdsp/network/network.hpp"

namespace kdsp {

// This share of the way along an open arc, in its direction.
struct Cut {
    Arc arc;
    double share;
    // The lengths that the pieces' costs go by. Taken from shares, 3 of 10 would be 1 - 0.7.
    double behind = share;
    double ahead = 1 - share;
    double length = 1;

    friend bool operator==(const Cut &, const Cut &) = default;
};

// Where a cut lies on its arc's line, as the Orienter turns that.
struct CutMark {
    Arc arc;
    double share;
    bool is_turned;
    LinePosition position;

    bool operator<(const CutMark &other) const {
        return std::tie(arc, share, position) < std::tie(other.arc, other.share, other.position);
    }
};

// Where a trip starts, stops or ends: at a vertex, or else at cuts through every arc that passes
// there. In an undirected network a cut through one arc of an edge goes through both.
struct Waypoint {
    Vertex vertex = none;
    Vector<Cut> cuts;

    friend bool operator==(const Waypoint &, const Waypoint &) = default;
};

// A vertex of the network, or a waypoint on cuts. Those are numbered after the vertices.
using Place = Index;

class TripArcs {
public:
    // The part of an arc between two cuts or its ends. It has an arc number beyond the network's.
    struct Piece {
        Arc whole;
        Index key; // the same for both directions of an undirected edge
        Place tail;
        Place head;
        double from; // shares of the whole
        double to;
        double share; // of its cost, and the same likewise
    };

    TripArcs(const Network &network, std::span<const Waypoint> waypoints,
             std::span<const Index> avoided_edges, Budget &budget);
    TripArcs(const TripArcs &) = delete;
    TripArcs &operator=(const TripArcs &) = delete;

    const Network &network() const { return network_; }
    // Of each waypoint. Equal waypoints have the same.
    std::span<const Place> places() const { return places_; }
    bool is_cut(Place place) const { return place >= network_.vertex_ids().size(); }

    // The network's arcs that are avoided or cut, ascending.
    std::span<const Arc> removed() const { return removed_; }
    bool is_removed(Arc arc) const {
        return std::binary_search(removed_.begin(), removed_.end(), arc);
    }
    // Those of one arc follow each other, in its direction.
    std::span<const Piece> pieces() const { return pieces_; }
    Arc arc_of(const Piece &piece) const { return first_piece_ + 2 * Arc(&piece - pieces_.data()); }
    bool is_piece(Arc arc) const { return arc >= first_piece_; }
    const Piece &piece(Arc arc) const { return pieces_[(arc - first_piece_) / 2]; }
    // Whether the second arc goes on from a cut as part of the same arc of the network.
    bool continues(Arc arc, Arc next) const {
        return is_piece(arc) && next == arc + 2 && is_cut(piece(arc).head);
    }

    Arc whole(Arc arc) const { return is_piece(arc) ? piece(arc).whole : arc; }
    std::int64_t id(Arc arc) const { return network_.edges()[whole(arc) / 2].id; }
    Place tail(Arc arc) const { return is_piece(arc) ? piece(arc).tail : network_.tail(arc); }
    Place head(Arc arc) const { return is_piece(arc) ? piece(arc).head : network_.head(arc); }
    double cost(Arc arc) const { return network_.cost(whole(arc)) * share(arc); }
    // How much of its whole an arc is.
    double share(Arc arc) const {
        if (!is_piece(arc)) [[likely]]
            return 1;
        return piece(arc).share;
    }
    // Above the numbers of all arcs and pieces.
    std::size_t arc_limit() const { return first_piece_ + 2 * pieces_.size(); }

private:
    struct PlacedCut;

    Vector<PlacedCut> place_waypoints(std::span<const Waypoint> waypoints, Budget &budget);
    void cut_arc(std::span<const PlacedCut> cuts);

    const Network &network_;
    Arc first_piece_;
    Vector<Place> places_;
    Vector<Arc> removed_;
    Vector<Piece> pieces_;
};

} // namespace kdsp
