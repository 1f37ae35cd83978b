#include "kdsp/disjoint/things.hpp"

#include "kdsp/disjoint/existing.hpp"
#include "kdsp/solvers/avoid.hpp"

#include <bit>

namespace kdsp {
namespace {

bool is_before(Occupancy::Use a, Occupancy::Use b) {
    return a.thing < b.thing;
}

} // namespace

Occupancy::Occupancy(Vector<Use> uses, Budget &budget) : uses_(std::move(uses)) {
    budget.sort(uses_.begin(), uses_.end(), is_before);
    merge_repeats();
}

void Occupancy::add(std::span<const Thing> things, Index route, Budget &budget) {
    budget.spend((uses_.size() + things.size()) / 4);
    std::size_t old = uses_.size();
    uses_.resize(old + things.size());
    for (std::size_t left = things.size(); left > 0;) {
        Use &last = uses_[old + left - 1];
        last = old > 0 && uses_[old - 1].thing > things[left - 1]
                   ? uses_[--old]
                   : Use{things[--left], only(route)};
    }
    merge_repeats();
}

void Occupancy::merge_repeats() {
    std::size_t kept = 0;
    for (const Use use : uses_)
        if (kept > 0 && uses_[kept - 1].thing == use.thing)
            uses_[kept - 1].users |= use.users;
        else
            uses_[kept++] = use;
    uses_.resize(kept);
}

RouteSet Occupancy::users(Thing thing) const {
    const auto found = std::lower_bound(uses_.begin(), uses_.end(), Use{thing, 0}, is_before);
    return found != uses_.end() && found->thing == thing ? found->users : 0;
}

Things::Things(const TripEdges &edges, const KdspDisjoint &asked, bool has_hubs,
               Workspace &workspace, Budget &budget)
    : edges_(edges), risks_(asked.risks), counts_vertices_(asked.in == KDSP_IN_VERTICES),
      has_hubs_(has_hubs), workspace_(workspace), budget_(budget),
      ends_(edges.places().begin(), edges.places().end()),
      first_place_(Thing(edges.arc_limit() / 2)),
      first_ending_(Thing(first_place_ + edges.network().vertex_ids().size() + ends_.size())),
      first_risk_(Thing(first_ending_ + ends_.size())),
      first_cut_part_(first_risk_ + (risks_ != nullptr ? risks_->group_count() : 0)) {
    std::erase(ends_, edges.places()[0]);
    budget.sort_unique(ends_);
    pair_pieces();
    cut_groups();
    find_existing(asked.existing);
}

// The pieces of an edge's second arc follow those of its first, in the opposite order.
void Things::pair_pieces() {
    const std::span<const TripArcs::Piece> pieces = edges_.pieces();
    for (std::size_t at = 0, first = 0; at < pieces.size(); ++at) {
        budget_.spend();
        const TripArcs::Piece &piece = pieces[at];
        first = piece.whole == pieces[first].whole ? first : at;
        const TripArcs::Piece &mirrored = at < 2 * first ? pieces[2 * first - 1 - at] : piece;
        const bool is_twin = mirrored.whole == (piece.whole ^ 1) && mirrored.tail == piece.head &&
                             mirrored.head == piece.tail;
        piece_things_.push_back(edges_.arc_of(is_twin ? mirrored : piece) / 2);
    }
}

void Things::cut_groups() {
    for (const TripArcs::Piece &piece : edges_.pieces())
        if (const Arc arc = edges_.arc_of(piece); risks_ != nullptr && of_edge(arc) == arc / 2)
            for (const Index group : risks_->groups_of(edges_.id(arc))) {
                budget_.spend();
                cut_parts_.push_back({group, arc / 2});
            }
    budget_.sort(cut_parts_.begin(), cut_parts_.end(), std::less{});
    for (Index at = 0; at < cut_parts_.size(); ++at) {
        budget_.spend();
        const Index group = cut_parts_[at].group;
        parts_.try_emplace(group, 1, first_risk_ + group)
            .first->second.push_back(first_cut_part_ + at);
    }
}

void Things::find_existing(KdspIds ids) {
    existing_arcs_ = arcs_of_existing(edges_, ids, workspace_, budget_);
    for (Arc &arc : existing_arcs_)
        arc = 2 * of_edge(arc);
    budget_.sort_unique(existing_arcs_);
    for (const Arc arc : existing_arcs_) {
        add_things_of(arc, existing_);
        existing_.insert(existing_.end(), {of_place(edges_.tail(arc)), of_ending(edges_.tail(arc)),
                                           of_ending(edges_.head(arc))});
    }
    std::erase(existing_, none);
    budget_.sort_unique(existing_);
}

Thing Things::of_place(Place place) const {
    const bool counts = counts_vertices_ && place != none && place != edges_.places()[0] &&
                        (has_hubs_ || place != ends_[0]);
    return counts ? first_place_ + place : none;
}

Thing Things::of_ending(Place place) const {
    const auto end = std::ranges::lower_bound(ends_, place);
    const bool counts = has_hubs_ && !counts_vertices_ && end != ends_.end() && *end == place;
    return counts ? first_ending_ + Thing(end - ends_.begin()) : none;
}

void Things::add_things_of(Arc arc, Vector<Thing> &things) {
    budget_.spend();
    things.push_back(of_edge(arc));
    for_each_group(arc, [&](Index /*group*/, Thing thing) {
        if (is_risk(thing))
            things.push_back(thing);
    });
    things.push_back(of_place(edges_.head(arc)));
}

Vector<Thing> Things::along(std::span<const Arc> route) {
    Vector<Thing> things;
    things.reserve(2 * route.size() + 1);
    for (const Arc arc : route)
        add_things_of(arc, things);
    things.push_back(of_ending(edges_.head(route.back())));
    std::erase(things, none);
    return things;
}

std::span<const Thing> Things::edges_of_group(Index group) {
    if (const auto known = group_edges_.find(group); known != group_edges_.end())
        return known->second;
    const std::span<const std::int64_t> ids = risks_->edges_of(group);
    return group_edges_[group] =
               open_edges_with_ids(edges_.network(), workspace_, {ids.data(), ids.size()}, budget_);
}

Thing Things::part_on(Arc arc, Index group) {
    if (!edges_.is_piece(arc))
        return edges_of_group(group).size() == 1 && !parts_.contains(group) ? of_edge(arc)
                                                                            : first_risk_ + group;
    return first_cut_part_ + Thing(std::lower_bound(cut_parts_.begin(), cut_parts_.end(),
                                                    CutPart{group, of_edge(arc)}) -
                                   cut_parts_.begin());
}

const Things::CutPart *Things::cut_part(Thing thing) const {
    return thing >= first_cut_part_ ? &cut_parts_[thing - first_cut_part_] : nullptr;
}

Index Things::group_of(Thing risk) const {
    return cut_part(risk) != nullptr ? cut_part(risk)->group : risk - first_risk_;
}

std::int64_t Things::weight(Thing thing) {
    if (is_risk(thing))
        return std::int64_t(risks_->risks_of(group_of(thing)).size());
    if (risks_ == nullptr || thing >= first_place_)
        return 1;
    if (const auto known = edge_weights_.find(thing); known != edge_weights_.end())
        return known->second;
    std::int64_t sum = 1;
    for_each_group(2 * thing, [&](Index group, Thing part) {
        sum += part == thing ? std::int64_t(risks_->risks_of(group).size()) : 0;
    });
    return edge_weights_[thing] = sum;
}

std::span<const Thing> Things::edges_of(Thing risk) {
    return cut_part(risk) != nullptr ? std::span(&cut_part(risk)->piece, 1)
                                     : edges_of_group(group_of(risk));
}

std::span<const Thing> Things::parts_with(Thing thing) const {
    const auto found =
        is_risk(thing) && !parts_.empty() ? parts_.find(group_of(thing)) : parts_.end();
    return found != parts_.end() ? found->second : std::span<const Thing>();
}

// The routes that use it, or a part that clashes with it.
RouteSet Things::rivals(const Occupancy &occupancy, Thing thing) const {
    const auto edge_under = [this](Thing part) {
        return cut_part(part) != nullptr ? edges_.whole(2 * cut_part(part)->piece) / 2 : none;
    };
    RouteSet users = occupancy.users(thing);
    for (const Thing part : parts_with(thing)) {
        budget_.spend();
        users |= edge_under(part) == none || edge_under(part) != edge_under(thing)
                     ? occupancy.users(part)
                     : 0;
    }
    return users;
}

RouteSet Things::partners(const Occupancy &occupancy, Index route, Thing thing) const {
    RouteSet found = 0;
    for (const Thing part :
         parts_with(thing).empty() ? std::span<const Thing>(&thing, 1) : parts_with(thing))
        found |= (occupancy.users(part) & only(route)) != 0 ? rivals(occupancy, part) : 0;
    return found & ~only(route);
}

std::int64_t Things::exposure(const Occupancy &occupancy) {
    std::int64_t twice = 0;
    budget_.spend(occupancy.uses().size() / 4);
    for (const Occupancy::Use use : occupancy.uses()) {
        const Thing thing = use.thing;
        const int users = std::popcount(use.users);
        const std::span<const Thing> parts = parts_with(thing);
        std::int64_t pairs = parts.empty() ? users * (users - 1) : 0;
        if (!parts.empty() && *std::ranges::find_if(parts, [&](Thing part) {
                return occupancy.users(part) != 0;
            }) == thing)
            for (Index route = 0; route <= existing_route; ++route)
                pairs += std::popcount(partners(occupancy, route, thing));
        twice += pairs > 0 ? pairs * weight(thing) : 0;
    }
    return twice / 2;
}

} // namespace kdsp
