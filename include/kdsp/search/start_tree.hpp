// The shortest-path tree from a leg's start, grown no further than the ellipse needs.
//
// Dijkstra's search fills a disc to find a thin ellipse. So once a trip proves long, the search is
// *guided*: it holds back each vertex whose distance plus lower bound to the end is beyond some
// radius. All vertices on its shortest path are within that radius if it is, so every label is the
// one that the plain search gives it, to the last bit.
#pragma once

#include "kdsp/search/dead_ends.hpp"
#include "kdsp/search/end_bounds.hpp"

namespace kdsp {

// After OutOfTime, all but reach_end() can be called again.
class StartTree {
public:
    StartTree(const TripGraph &graph, Workspace &workspace, const DeadEnds &dead_ends,
              Budget &budget);

    bool is_settled(Vertex vertex) const { return tree_.is_settled(vertex); }
    const TreeLabel &operator[](Vertex vertex) const { return tree_[vertex]; }
    // Keeps later queries from using it.
    void abandon() { tree_.abandon(); }

    // Returns false if there is no route.
    bool reach_end();
    // Settles every vertex that is nearer than the end. It is not guided after that.
    void fill_disc();

    bool is_guided() const { return radius_ < infinity; }
    // While it is guided: every vertex with a via cost up to this is settled.
    double radius() const { return radius_; }
    // Raises the radius, to at least `needed`. That may end the guidance.
    void widen(double needed);

    // Once it is not guided: no unsettled vertex is nearer than this.
    double next_distance() const { return tree_.queue.top_key(); }
    // Takes one entry off the queue. Returns false if there is none.
    bool advance();

private:
    struct Held {
        double via_bound;
        Vertex vertex;
    };

    void guide();
    void grow_to(double radius);
    void hold(Held held);
    void release_held();
    void settle_next();

    const TripGraph &graph_;
    Workspace &workspace_;
    Tree<forward> &tree_;
    const DeadEnds &dead_ends_;
    Budget &budget_;
    double end_distance_ = infinity;
    std::optional<EndBounds> bounds_;
    double radius_ = infinity;
    double next_radius_ = infinity; // that it is growing to
    Array<Held> held_;
    double least_held_ = infinity;
};

} // namespace kdsp
