// The tree from the start is Dijkstra's. Its distances are an exact A* potential for the tree to
// the end, which therefore settles nothing outside the ellipse, and does so in via-cost order.
#include "kdsp/search/ellipse.hpp"

namespace kdsp {
namespace {

// The steps for taking a vertex off a queue cover as many links as a crossing has.
void pay_for_hub(Budget &budget, std::size_t links) {
    if (links > 16) [[unlikely]]
        budget.spend_time(links);
}

} // namespace

Ellipse::Ellipse(const TripGraph &graph, Workspace &workspace, Budget &budget)
    : graph_(graph), from_start_(workspace.from_start), to_end_(workspace.to_end),
      dead_ends_(graph, workspace, budget), budget_(budget), start_(graph.start()),
      end_(graph.end()) {
    const Vertex start = start_;
    const Vertex end = end_;
    if (from_start_.root() != start || !graph.is_unchanged())
        from_start_.plant(graph, start, 0);
    while (!from_start_.is_settled(end))
        if (!settle_from_start())
            return;
    frontier_ = shortest_cost_ = from_start_[end].distance;
    for (Vertex at = end; at != start; at = from_start_[at].parent) {
        budget.spend();
        if (!Graph::is_filler(from_start_[at].arc))
            shortest_path_.push_back(from_start_[at].arc);
    }
    std::reverse(shortest_path_.begin(), shortest_path_.end());
    to_end_.plant(graph, end, shortest_cost_);
}

// Takes one entry off the queue. Returns false if there is none.
bool Ellipse::settle_from_start() {
    budget_.spend(2);
    if (from_start_.queue.empty())
        return false;
    const Vertex vertex = from_start_.queue.pop().item;
    if (!from_start_.is_settled(vertex) && !dead_ends_.contains(vertex))
        pay_for_hub(budget_,
                    from_start_.settle(graph_, vertex, [](Vertex /*head*/) { return 0.0; }));
    return true;
}

// Brings the vertex of least via cost to the top of the queue. A vertex that the tree from the
// start has not reached waits there under that tree's radius.
double Ellipse::next_via_cost() {
    Heap &queue = to_end_.queue;
    while (!queue.empty()) {
        budget_.spend(2);
        const Heap::Entry top = queue.top();
        const Vertex vertex = top.item;
        if (to_end_.is_settled(vertex) || dead_ends_.contains(vertex)) {
            queue.pop();
            continue;
        }
        const double to_end = to_end_[vertex].distance;
        for (int steps = 0; steps < 64 && !from_start_.is_settled(vertex); ++steps)
            settle_from_start();
        const bool known = from_start_.is_settled(vertex);
        const double key =
            to_end + (known ? from_start_[vertex].distance : from_start_.queue.top_key());
        // An entry left by a longer path can have the right key, but not the right rank.
        if (known && key <= top.key && top.rank == to_end_[vertex].hops)
            return key;
        queue.pop();
        if (key < infinity)
            queue.push(key, vertex, to_end_[vertex].hops);
    }
    return infinity;
}

void Ellipse::admit_next() {
    const Vertex vertex = to_end_.queue.pop().item;
    const Tree::Label &before = from_start_[vertex];
    const Tree::Label &after = to_end_[vertex];
    const Node parent = after.parent == none ? none : find(after.parent);
    nodes_.push_back({{{before.distance, none, before.arc}, {after.distance, parent, after.arc}}});
    vertices_.push_back(vertex);
    const std::size_t links = to_end_.settle(graph_, vertex, [this](Vertex head) {
        return from_start_.is_settled(head) ? from_start_[head].distance
                                            : from_start_.queue.top_key();
    });
    to_end_.set_hops(vertex, Node(nodes_.size() - 1));
    pay_for_hub(budget_, links);
}

void Ellipse::cover(double radius) {
    if (radius < frontier_ && complete_ == nodes_.size())
        return;
    if (dead_ends_.look(complete_, radius / shortest_cost_, shortest_path_))
        from_start_.abandon();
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
