// The part of the graph that a trip can use: the vertices v with d(start, v) + d(v, end) up to
// some radius, each with its place in both shortest-path trees. It grows on demand.
#pragma once

#include "kdsp/runtime/tolerances.hpp"
#include "kdsp/search/start_tree.hpp"

namespace kdsp {

// A vertex of the ellipse. They are numbered by rising via_cost, from 0 for the end.
using Node = Index;

class Ellipse {
public:
    // A node's path to the start (forward) or to the end (backward).
    struct Half {
        double distance;
        Node parent; // `none` at the root
        Arc arc;
    };

    // Finds the shortest path, if there is one.
    Ellipse(const TripGraph &graph, Workspace &workspace, Budget &budget);

    const TripGraph &graph() const { return graph_; }
    const DeadEnds &dead_ends() const { return dead_ends_; }
    Vertex start() const { return start_; }
    Vertex end() const { return end_; }
    // Infinite if there is no route.
    double shortest_cost() const { return shortest_cost_; }
    // Without fillers.
    const Vector<Arc> &shortest_path() const { return shortest_path_; }

    // Takes in every vertex up to this radius. After OutOfTime it can be called again.
    void cover(double radius);
    // The least via cost outside; infinite if no other vertex can be on a route.
    double frontier() const { return frontier_; }
    // A radius of at least `needed`, far enough beyond `radius` that growing by such steps takes
    // a small multiple of the last one's work.
    double widen(double radius, double needed, double growth = usual_growth) const {
        return std::max(needed, shortest_cost_ + (radius - shortest_cost_) * growth);
    }
    static constexpr double usual_growth = 1.4;

    // Makes potential() valid. After OutOfTime it can be called again.
    void find_potentials() { from_start_.fill_disc(); }
    // For any vertex: its distance from the start, but at most the end's.
    double potential(Vertex vertex) const {
        return from_start_.is_settled(vertex)
                   ? std::min(from_start_[vertex].distance, shortest_cost_)
                   : shortest_cost_;
    }

    Index size() const { return complete_; }
    // The start (forward) or the end (backward).
    Node root(Side side) const { return side == forward ? find(start_) : 0; }
    Vertex vertex(Node node) const { return vertices_[node]; }
    const Half &half(Side side, Node node) const { return nodes_[node][side]; }
    double via_cost(Node node) const {
        return half(forward, node).distance + half(backward, node).distance;
    }
    // Adds the arcs of a node's half, from the node on and without fillers.
    void append_half(Side side, Node node, Vector<Arc> &arcs) const;
    // `none` outside the ellipse.
    Node find(Vertex vertex) const { return to_end_[vertex].order; }

private:
    using Record = std::array<Half, 2>;

    void widen_start_tree(double needed);
    void queue_by_via_cost(Vertex vertex, const TreeLabel &to_end);
    double next_via_cost();
    void admit_next();

    const TripGraph &graph_;
    DeadEnds dead_ends_;
    StartTree from_start_;
    Tree<backward> &to_end_;
    Budget &budget_;
    Vertex start_;
    Vertex end_;
    double shortest_cost_ = infinity;
    Vector<Arc> shortest_path_;
    Array<Record> nodes_;
    Array<Vertex> vertices_;
    Array<Vertex> waiting_;    // reached from the end, but beyond a guided tree from the start
    double waiting_bound_ = 0; // their via costs are higher
    Index complete_ = 0;       // nodes that know their forward parent
    double frontier_ = 0;      // valid between calls of cover()
};

} // namespace kdsp
