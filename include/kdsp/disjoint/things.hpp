// What routes can share. A *thing* is an edge, a vertex, the ending at a vertex, or a group of
// risks. *Exposure* is the weight of the things that two routes share, summed over every two
// routes.
//
// Each piece of a cut edge is a thing. A group on such an edge is several, its *parts*: one on each
// piece, and one for its other edges. Routes share the group once if they use parts that clash, and
// all do but those on different pieces of one edge.
#pragma once

#include "kdsp/core_disjoint.h"
#include "kdsp/disjoint/risks.hpp"
#include "kdsp/runtime/hashed.hpp"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

using Thing = Index;
// A bit for each route.
using RouteSet = std::uint32_t;

inline constexpr Index existing_route = KDSP_MAX_DISJOINT;
constexpr RouteSet only(Index route) {
    return RouteSet{1} << route;
}

// Which routes use which things.
class Occupancy {
public:
    struct Use {
        Thing thing;
        RouteSet users;
    };

    Occupancy() = default;
    // They may come in any order, and name a thing more than once.
    Occupancy(Vector<Use> uses, Budget &budget);
    // The things ascend.
    void add(std::span<const Thing> things, Index route, Budget &budget);

    std::span<const Use> uses() const { return uses_; }
    RouteSet users(Thing thing) const;

private:
    void merge_repeats();

    Vector<Use> uses_; // by thing
};

class Things {
public:
    // The trip's first place is its start, and the others are ends. With `has_hubs`, each is a
    // thing.
    Things(const TripEdges &edges, const KdspDisjoint &asked, bool has_hubs, Workspace &workspace,
           Budget &budget);

    bool has_hubs() const { return has_hubs_; }
    // Ascending, without the start.
    std::span<const Place> ends() const { return ends_; }

    // Twice the thing of an edge or a piece is one of its arcs.
    Thing of_edge(Arc arc) const {
        return edges_.is_piece(arc) ? piece_things_[arc / 2 - edges_.network().edges().size()]
                                    : arc / 2;
    }
    // For passing a place or ending there, and for ending alone. Each may be `none`.
    Thing of_place(Place place) const;
    Thing of_ending(Place place) const;
    bool is_edge(Thing thing) const { return thing < first_place_; }
    // `none` unless it is a place's.
    Place place_of(Thing thing) const {
        return !is_edge(thing) && thing < first_ending_ ? thing - first_place_ : none;
    }
    // Risks are numbered from here.
    Thing first_risk() const { return first_risk_; }
    bool is_risk(Thing thing) const { return thing >= first_risk_; }

    // Visits the groups of an arc, each with its thing. A group of one whole edge is that edge's
    // thing.
    template <class Visit>
    void for_each_group(Arc arc, Visit visit) {
        if (risks_ != nullptr)
            for (const Index group : risks_->groups_of(edges_.id(arc))) {
                budget_.spend();
                visit(group, part_on(arc, group));
            }
    }
    // Those of its edge and of its head, of which some may be `none`.
    void add_things_of(Arc arc, Vector<Thing> &things);
    // In travel order, and some more than once.
    Vector<Thing> along(std::span<const Arc> route);
    // The existing route: an arc for each edge or piece, and its things, ascending.
    std::span<const Arc> existing_arcs() const { return existing_arcs_; }
    std::span<const Thing> existing() const { return existing_; }

    std::int64_t weight(Thing thing);
    // The edges and pieces on which a risk lies.
    std::span<const Thing> edges_of(Thing risk);
    // Whether no route can come to it twice. Only then can a search add up its price.
    bool is_met_once(Thing thing) const { return !is_risk(thing) && edges_.turns() == nullptr; }
    // All parts of its group, itself included; or none if it is whole.
    std::span<const Thing> parts_with(Thing thing) const;

    // The other routes with which one would share a thing, and does not yet.
    RouteSet new_partners(const Occupancy &occupancy, Index route, Thing thing) const {
        return rivals(occupancy, thing) & ~partners(occupancy, route, thing) & ~only(route);
    }
    // Those with which it does.
    RouteSet partners(const Occupancy &occupancy, Index route, Thing thing) const;
    std::int64_t exposure(const Occupancy &occupancy);

private:
    struct CutPart {
        Index group;
        Thing piece;

        bool operator<(const CutPart &other) const {
            return std::tie(group, piece) < std::tie(other.group, other.piece);
        }
    };

    void pair_pieces();
    void cut_groups();
    void find_existing(KdspIds ids);
    std::span<const Thing> edges_of_group(Index group);
    Thing part_on(Arc arc, Index group);
    const CutPart *cut_part(Thing thing) const;
    Index group_of(Thing risk) const;
    RouteSet rivals(const Occupancy &occupancy, Thing thing) const;

    const TripEdges &edges_;
    const Risks *risks_;
    bool counts_vertices_;
    bool has_hubs_;
    Workspace &workspace_;
    Budget &budget_;
    Vector<Place> ends_;
    // The edges come first. The whole groups come before the cut parts.
    Thing first_place_, first_ending_, first_risk_, first_cut_part_;
    Vector<Thing> piece_things_;
    Vector<CutPart> cut_parts_;           // ascending
    HashMap<Index, Vector<Thing>> parts_; // by group, of those that are cut
    Vector<Arc> existing_arcs_;
    Vector<Thing> existing_;
    // Filled as they are asked for:
    HashMap<Index, Vector<Thing>> group_edges_;
    HashMap<Thing, std::int64_t> edge_weights_;
};

} // namespace kdsp
