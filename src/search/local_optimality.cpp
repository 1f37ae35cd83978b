#include "kdsp/search/local_optimality.hpp"

namespace kdsp {
namespace {

// Trying more would cost as much as a search.
constexpr std::size_t shortcuts_tried = 2000;

} // namespace

bool LocalOptimality::holds(Node via) {
    total_ = ellipse_.via_cost(via);
    if (!lay_out(via))
        return true;
    budget_.grow(positions_, ellipse_.size(), none);
    budget_.grow(labels_, ellipse_.size());
    budget_.spend_time(route_.size());
    for (Index position = 0; position < route_.size(); ++position)
        positions_[route_[position].node] = position;
    for (std::size_t age = 1; age <= std::min(shortcuts_.size(), shortcuts_tried); ++age) {
        budget_.spend_time();
        if (rules_out(shortcuts_[shortcuts_.size() - age]))
            return false;
    }
    return small_subpaths_hold() && longest_subpaths_hold();
}

// A shortcut that gains more than this counts for every subpath that holds it.
double LocalOptimality::clear_gain(double total) const {
    return 2 * reach_ * least_shortcut + 4 * total * rounding;
}

// `none` if it is not in route_.
Index LocalOptimality::position_of(Node node) const {
    const Index position = positions_[node];
    return position < route_.size() && route_[position].node == node ? position : none;
}

bool LocalOptimality::rules_out(const Shortcut &shortcut) const {
    const Subpath subpath{position_of(shortcut.first), position_of(shortcut.last)};
    return subpath.first < subpath.last && subpath.last != none && is_short(subpath) &&
           route_[subpath.last].cost - route_[subpath.first].cost >
               shortcut.cost + clear_gain(total_);
}

bool LocalOptimality::fails_by_trees(Node via) const {
    const Node after = ellipse_.half(backward, via).parent;
    if (after == none)
        return false;
    if (tree_cuts_short(forward, via, after))
        return true;
    const double earliest = ellipse_.half(forward, via).distance - reach_;
    for (Node node = via;;) {
        budget_.spend();
        const Node before = ellipse_.half(forward, node).parent;
        if (before == none || ellipse_.half(forward, before).distance < earliest)
            return false;
        if (ellipse_.half(backward, before).parent != node)
            return tree_cuts_short(backward, via, before);
        node = before;
    }
}

// The route passes `beyond`, just outside the plateau, but that node's own half on this side is
// another. Returns whether it is clearly cheaper, and branches off within reach.
bool LocalOptimality::tree_cuts_short(Side side, Node via, Node beyond) const {
    const double total = ellipse_.via_cost(via);
    if (total - ellipse_.via_cost(beyond) <= clear_gain(total))
        return false;
    const double earliest = total - ellipse_.half(opposite(side), beyond).distance - reach_;
    for (Node own = via, other = beyond; own != none && other != none;) {
        budget_.spend();
        const Ellipse::Half &own_half = ellipse_.half(side, own);
        const Ellipse::Half &other_half = ellipse_.half(side, other);
        if (std::min(own_half.distance, other_half.distance) < earliest)
            break;
        if (own == other)
            return is_place(own) && is_place(beyond);
        const bool own_is_farther = own_half.distance > other_half.distance;
        own = own_is_farther ? own_half.parent : own;
        other = own_is_farther ? other : other_half.parent;
    }
    return false;
}

bool LocalOptimality::is_place(Node node) const {
    return ellipse_.graph().place(ellipse_.vertex(node)) != none;
}

// Fills route_ and least_: back from the via as far as a short subpath can begin, and then on as
// far as one can end. Returns false if none can have a shortcut, as when the plateau is out of
// reach.
bool LocalOptimality::lay_out(Node via) {
    // A shortcut that ends this many arcs early can still reach the plateau's end in another state.
    const Index memory = ellipse_.graph().memory();
    const double limit = reach_ + total_ * rounding;
    route_.clear();
    Index before_plateau = none; // counted back from the via
    for (Node node = via; node != none; node = ellipse_.half(forward, node).parent) {
        budget_.spend();
        const Ellipse::Half &half = ellipse_.half(forward, node);
        if (route_.size() > memory && route_[memory].cost - half.distance > limit)
            break;
        if (before_plateau == none && !route_.empty() &&
            ellipse_.half(backward, node).parent != route_.back().node)
            before_plateau = Index(route_.size());
        route_.push_back({half.distance, node, half.arc});
    }
    if (before_plateau == none)
        return false;
    std::reverse(route_.begin(), route_.end());
    const auto after_plateau = Index(route_.size());
    least_ = {after_plateau - 1 - before_plateau, after_plateau - std::min(memory, after_plateau)};

    Index beyond = 0;
    for (Node node = via; node != 0 && beyond <= memory;) {
        budget_.spend();
        const Ellipse::Half &half = ellipse_.half(backward, node);
        node = half.parent;
        route_.push_back({total_ - ellipse_.half(backward, node).distance, node, half.arc});
        beyond += is_short({least_.first, Index(route_.size() - 1)}) ? 0 : 1;
    }
    return least_.last < route_.size();
}

// Subpaths are made of whole edges.
bool LocalOptimality::can_end_subpath(Index position) const {
    return is_place(route_[position].node);
}

bool LocalOptimality::is_short(Subpath subpath) const {
    return route_[subpath.last].cost - route_[subpath.first].cost <= reach_ + total_ * rounding;
}

// Most routes fail on a way round one block, which a small search finds.
bool LocalOptimality::small_subpaths_hold() {
    for (Index wider = 0; wider <= least_.first; wider = 3 * wider + 2) {
        Subpath subpath{least_.first - wider, std::max(least_.last, least_.first + 1) + wider};
        if (subpath.first > 0 && !can_end_subpath(subpath.first))
            --subpath.first;
        if (subpath.last < route_.size() && !can_end_subpath(subpath.last))
            ++subpath.last;
        if (subpath.last >= route_.size() || !is_short(subpath) || !can_end_subpath(subpath.first))
            break;
        if (find_shortcut(subpath) != Finding::nothing)
            return false;
    }
    return true;
}

// One search over a subpath that covers several clears them all. Where it fails, they are halved.
bool LocalOptimality::longest_subpaths_hold() {
    subpaths_.clear();
    for (Index first = 0, reached = 0; first <= least_.first; ++first) {
        budget_.spend();
        for (reached = std::max(reached, first);
             reached + 1 < route_.size() && is_short({first, reached + 1});)
            ++reached;
        const Index last = reached == first || can_end_subpath(reached) ? reached : reached - 1;
        if (can_end_subpath(first) && last > first && last >= least_.last &&
            (subpaths_.empty() || last > subpaths_.back().last))
            subpaths_.push_back({first, last});
    }
    ranges_.clear();
    if (!subpaths_.empty())
        ranges_.push_back({0, Index(subpaths_.size() - 1)});
    while (!ranges_.empty()) {
        const auto [low, high] = ranges_.back();
        ranges_.pop_back();
        const Finding finding = find_shortcut({subpaths_[low].first, subpaths_[high].last});
        if (finding == Finding::nothing)
            continue;
        if (finding == Finding::short_shortcut || low == high)
            return false;
        ranges_.push_back({low, (low + high) / 2});
        ranges_.push_back({(low + high) / 2 + 1, high});
    }
    return true;
}

// A* with a bound on the whole route's cost from each tree.
LocalOptimality::Finding LocalOptimality::find_shortcut(Subpath subpath) {
    if (++stamp_ == 0) {
        labels_ = Array<ShortcutLabel>(labels_.size());
        stamp_ = 1;
    }
    const Mark &first = route_[subpath.first];
    const double margin =
        (route_[subpath.last].cost - first.cost) * least_shortcut + total_ * rounding;
    const Targets targets = set_targets(subpath, margin);
    const auto bound = [&](Node node, double cost) {
        return cost + std::max(targets.least_total - ellipse_.half(forward, node).distance,
                               ellipse_.half(backward, node).distance);
    };
    queue_.clear();
    // Returns whether that completes a shortcut.
    const auto reach = [&](Node node, double cost, Node parent) {
        const double key = bound(node, cost);
        if (cost >= targets.highest || key >= total_ - margin / 2)
            return false;
        ShortcutLabel &known = label(node);
        if (cost >= known.cost)
            return false;
        queue_.push(key, node);
        known.cost = cost;
        known.parent = parent;
        return cost < known.target;
    };
    if (reach(first.node, first.cost, none))
        return Finding::shortcut;
    while (!queue_.empty()) {
        const auto [key, node, rank] = queue_.pop();
        const double cost = labels_[node].cost;
        const std::span<const Link> links = ellipse_.graph().links(forward, ellipse_.vertex(node));
        budget_.spend(2 + links.size());
        if (key > bound(node, cost))
            continue;
        for (const Link &link : links)
            if (const Node next = ellipse_.find(link.head);
                next < ellipse_.size() && reach(next, cost + link.cost, node))
                return remember_shortcuts(next);
    }
    return Finding::nothing;
}

// Keeps each part of the way to this node that leaves the route and joins it again.
LocalOptimality::Finding LocalOptimality::remember_shortcuts(Node last) {
    Finding finding = Finding::shortcut;
    Node join = none;
    for (Node node = last, after = none; node != none;
         after = std::exchange(node, labels_[node].parent)) {
        budget_.spend();
        if (position_of(node) == none || !is_place(node))
            continue;
        if (join != none && join != after) {
            shortcuts_.push_back({node, join, labels_[join].cost - labels_[node].cost});
            if (rules_out(shortcuts_.back()))
                finding = Finding::short_shortcut;
        }
        join = node;
    }
    return finding;
}

// Marks the nodes from which the route can go on as it does after the subpath.
LocalOptimality::Targets LocalOptimality::set_targets(Subpath subpath, double margin) {
    const Mark &last = route_[subpath.last];
    const StateRange alike = ellipse_.graph().alike(ellipse_.vertex(last.node));
    Targets targets{infinity, -infinity};
    for (Vertex vertex = alike.first; vertex < alike.last; ++vertex) {
        budget_.spend();
        const Node node = ellipse_.find(vertex);
        if (node >= ellipse_.size())
            continue;
        const double extra = node == last.node ? 0 : extra_cost(vertex, subpath.last);
        label(node).target = last.cost - extra - margin;
        targets.highest = std::max(targets.highest, label(node).target);
        targets.least_total = std::min(targets.least_total, ellipse_.half(forward, node).distance +
                                                                extra + total_ - last.cost);
    }
    return targets;
}

// How much more the route's arcs after a position cost from another vertex at the same place.
double LocalOptimality::extra_cost(Vertex vertex, Index position) const {
    const TripGraph &graph = ellipse_.graph();
    Arrival own = graph.arrival(ellipse_.vertex(route_[position].node));
    Arrival other = graph.arrival(vertex);
    double extra = 0;
    while (own != other && extra < infinity && ++position < route_.size() &&
           !Graph::is_filler(route_[position].arc)) {
        budget_.spend();
        extra += graph.edges().travel(other, route_[position].arc) -
                 graph.edges().travel(own, route_[position].arc);
    }
    return extra;
}

LocalOptimality::ShortcutLabel &LocalOptimality::label(Node node) {
    if (labels_[node].stamp != stamp_)
        labels_[node] = {infinity, -infinity, none, stamp_};
    return labels_[node];
}

} // namespace kdsp
