#include "kdsp/search/local_optimality.hpp"

namespace kdsp {

bool LocalOptimality::holds(Node via) {
    total_ = ellipse_.via_cost(via);
    return !lay_out(via) || (small_stretches_hold() && longest_stretches_hold());
}

// Fills route_ and least_. Returns false if no stretch can have a shortcut.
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

// Stretches are made of whole edges.
bool LocalOptimality::can_end_stretch(Index position) const {
    return ellipse_.graph().place(ellipse_.vertex(route_[position].node)) != none;
}

bool LocalOptimality::is_short(Stretch stretch) const {
    return route_[stretch.last].cost - route_[stretch.first].cost <= reach_ + total_ * rounding;
}

// Most routes fail on a way round one block, which a small search finds.
bool LocalOptimality::small_stretches_hold() {
    for (Index wider = 0; wider <= least_.first; wider = 3 * wider + 2) {
        Stretch stretch{least_.first - wider, std::max(least_.last, least_.first + 1) + wider};
        if (stretch.first > 0 && !can_end_stretch(stretch.first))
            --stretch.first;
        if (stretch.last < route_.size() && !can_end_stretch(stretch.last))
            ++stretch.last;
        if (stretch.last >= route_.size() || !is_short(stretch) || !can_end_stretch(stretch.first))
            break;
        if (has_shortcut(stretch))
            return false;
    }
    return true;
}

// One search over a stretch that covers several clears them all. Where it fails, they are halved.
bool LocalOptimality::longest_stretches_hold() {
    stretches_.clear();
    for (Index first = 0, reached = 0; first <= least_.first; ++first) {
        budget_.spend();
        for (reached = std::max(reached, first);
             reached + 1 < route_.size() && is_short({first, reached + 1});)
            ++reached;
        const Index last = reached == first || can_end_stretch(reached) ? reached : reached - 1;
        if (can_end_stretch(first) && last > first && last >= least_.last &&
            (stretches_.empty() || last > stretches_.back().last))
            stretches_.push_back({first, last});
    }
    ranges_.clear();
    if (!stretches_.empty())
        ranges_.push_back({0, Index(stretches_.size() - 1)});
    while (!ranges_.empty()) {
        const auto [low, high] = ranges_.back();
        ranges_.pop_back();
        if (!has_shortcut({stretches_[low].first, stretches_[high].last}))
            continue;
        if (low == high)
            return false;
        ranges_.push_back({low, (low + high) / 2});
        ranges_.push_back({(low + high) / 2 + 1, high});
    }
    return true;
}

// A* with a bound on the whole route's cost from each tree.
bool LocalOptimality::has_shortcut(Stretch stretch) {
    while (labels_.size() < ellipse_.size()) {
        budget_.spend_time();
        labels_.push_back({});
    }
    if (++stamp_ == 0) {
        labels_ = Array<ShortcutLabel>(labels_.size());
        stamp_ = 1;
    }
    const Mark &first = route_[stretch.first];
    const double margin =
        (route_[stretch.last].cost - first.cost) * least_shortcut + total_ * rounding;
    const double least_total = set_targets(stretch, margin);
    const auto bound = [&](Node node, double cost) {
        return cost + std::max(least_total - ellipse_.half(forward, node).distance,
                               ellipse_.half(backward, node).distance);
    };
    queue_.clear();
    // Returns whether that completes a shortcut.
    const auto reach = [&](Node node, double cost) {
        const double key = bound(node, cost);
        if (key >= total_ - margin / 2)
            return false;
        ShortcutLabel &known = label(node);
        if (cost < known.cost)
            queue_.push(key, node);
        known.cost = std::min(known.cost, cost);
        return cost < known.target;
    };
    if (reach(first.node, first.cost))
        return true;
    while (!queue_.empty()) {
        const auto [key, node, rank] = queue_.pop();
        const double cost = labels_[node].cost;
        const std::span<const Link> links = ellipse_.graph().links(forward, ellipse_.vertex(node));
        budget_.spend(2 + links.size());
        if (key > bound(node, cost))
            continue;
        for (const Link &link : links)
            if (const Node next = ellipse_.find(link.head);
                next < ellipse_.size() && reach(next, cost + link.cost))
                return true;
    }
    return false;
}

// Marks the nodes from which the route can go on as it does after the stretch. Returns the least
// cost of a route that goes on from one of them.
double LocalOptimality::set_targets(Stretch stretch, double margin) {
    const Mark &last = route_[stretch.last];
    const StateRange alike = ellipse_.graph().alike(ellipse_.vertex(last.node));
    double least_total = infinity;
    for (Vertex vertex = alike.first; vertex < alike.last; ++vertex) {
        budget_.spend();
        const Node node = ellipse_.find(vertex);
        if (node >= ellipse_.size())
            continue;
        const double extra = node == last.node ? 0 : extra_cost(vertex, stretch.last);
        label(node).target = last.cost - extra - margin;
        least_total = std::min(least_total,
                               ellipse_.half(forward, node).distance + extra + total_ - last.cost);
    }
    return least_total;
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
        labels_[node] = {infinity, -infinity, stamp_};
    return labels_[node];
}

} // namespace kdsp
