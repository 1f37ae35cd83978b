// The tree from the start is Dijkstra's. Its distances are an exact A* potential for the tree to
// the end, which therefore settles nothing outside the ellipse, and does so in via-cost order.
#include "kdsp/search/ellipse.hpp"

namespace kdsp {

Ellipse::Ellipse(const TripGraph &graph, Workspace &workspace, Budget &budget)
    : graph_(graph), dead_ends_(graph, workspace, budget),
      from_start_(graph, workspace, dead_ends_, budget), to_end_(workspace.to_end), budget_(budget),
      start_(graph.start()), end_(graph.end()) {
    const Vertex start = start_;
    const Vertex end = end_;
    if (!from_start_.reach_end())
        return;
    waiting_bound_ = from_start_.radius();
    frontier_ = shortest_cost_ = from_start_[end].distance;
    for (Vertex at = end; at != start; at = from_start_[at].parent) {
        budget.spend();
        if (!Graph::is_filler(from_start_[at].arc))
            shortest_path_.push_back(from_start_[at].arc);
    }
    std::reverse(shortest_path_.begin(), shortest_path_.end());
    to_end_.plant(graph, end, shortest_cost_);
}

void Ellipse::widen_start_tree(double needed) {
    if (from_start_.is_guided())
        from_start_.widen(needed);
    const bool is_guided = from_start_.is_guided();
    for (std::size_t at = waiting_.size(); at-- > 0;) {
        budget_.spend_time();
        const Vertex vertex = waiting_[at];
        if (from_start_.is_settled(vertex) || !is_guided)
            queue_by_via_cost(vertex, to_end_[vertex]);
        else if (!dead_ends_.contains(vertex))
            continue;
        waiting_[at] = waiting_.back();
        waiting_.pop_back();
    }
    waiting_bound_ = from_start_.radius();
}

// A vertex that the tree from the start has not reached waits, or is queued under a lower bound.
void Ellipse::queue_by_via_cost(Vertex vertex, const TreeLabel &to_end) {
    if (from_start_.is_settled(vertex))
        to_end_.enqueue(graph_, to_end.distance + from_start_[vertex].distance, vertex,
                        to_end.hops);
    else if (from_start_.is_guided())
        waiting_.push_back(vertex);
    else if (const double key = to_end.distance + from_start_.next_distance(); key < infinity)
        to_end_.enqueue(graph_, key, vertex, to_end.hops);
}

// Brings the vertex of least via cost to the top of the queue.
double Ellipse::next_via_cost() {
    VertexHeap &queue = to_end_.queue;
    for (;;) {
        budget_.spend(2);
        if (!waiting_.empty() && queue.top_key() > waiting_bound_) {
            widen_start_tree(0);
            continue;
        }
        if (queue.empty())
            return infinity;
        const auto [top_key, original, hops, vertex] = queue.top();
        if (to_end_.is_settled(vertex) || dead_ends_.contains(vertex)) {
            queue.pop();
            continue;
        }
        for (int steps = 0; !from_start_.is_settled(vertex) && steps < 64; ++steps)
            from_start_.advance();
        const TreeLabel &label = to_end_[vertex];
        // An entry left by a longer path can have the right key, but not the right rank.
        if (from_start_.is_settled(vertex) && hops == label.hops)
            if (const double key = label.distance + from_start_[vertex].distance; key <= top_key)
                return key;
        queue.pop();
        queue_by_via_cost(vertex, label);
    }
}

void Ellipse::admit_next() {
    const Vertex vertex = to_end_.top();
    nodes_.reserve(nodes_.size() + 1);
    vertices_.reserve(vertices_.size() + 1);
    to_end_.settle_top(graph_, budget_, [this](Vertex head, const TreeLabel &label) {
        queue_by_via_cost(head, label);
    });
    const TreeLabel &before = from_start_[vertex];
    const TreeLabel &after = to_end_[vertex];
    const Node parent = after.parent == none ? none : find(after.parent);
    nodes_.push_back({{{before.distance, none, before.arc}, {after.distance, parent, after.arc}}});
    vertices_.push_back(vertex);
}

void Ellipse::cover(double radius) {
    if (radius < frontier_ && complete_ == nodes_.size())
        return;
    if (dead_ends_.look(complete_, radius / shortest_cost_, shortest_path_))
        from_start_.abandon();
    if (radius > from_start_.radius())
        widen_start_tree(radius);
    // A node's forward parent has no higher via cost, but for rounding. Stopping only at a gap
    // that rounding cannot explain keeps both trees whole inside the ellipse.
    double reached = std::max(radius, nodes_.empty() ? 0 : via_cost(Node(nodes_.size() - 1)));
    double next = next_via_cost();
    for (; next < infinity && next <= reached * (1 + rounding); next = next_via_cost()) {
        reached = std::max(reached, next);
        admit_next();
    }
    frontier_ = next <= dead_ends_.cost_bound() ? next : infinity;
    for (; complete_ < nodes_.size(); ++complete_) {
        budget_.spend();
        if (vertices_[complete_] != start_)
            nodes_[complete_][forward].parent = find(from_start_[vertices_[complete_]].parent);
    }
}

void Ellipse::append_half(Side side, Node node, Vector<Arc> &arcs) const {
    for (; half(side, node).parent != none; node = half(side, node).parent) {
        budget_.spend();
        if (!Graph::is_filler(half(side, node).arc))
            arcs.push_back(half(side, node).arc);
    }
}

} // namespace kdsp
