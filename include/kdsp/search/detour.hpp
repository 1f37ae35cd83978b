// The shortest way on from the tip of a fixed partial route that does not touch that route again.
//
// A* on the other tree's distances, inside the ellipse. It ends at the first node whose tree path
// is clear, so it sees only the neighbourhood of the obstacle.
#pragma once

#include "kdsp/search/ellipse.hpp"

namespace kdsp {

// `Fixed` describes the partial route:
//   bool contains(Node)      whether the node is on it
//   bool forbids(Node)       whether the first step may not go there
//   double nearest()         the least distance from a node on it to the goal
class Detour {
public:
    struct Step {
        Node node;
        Arc arc; // that leads there
    };

    // A tree to the goal that already avoids some of the fixed part, to use in the ellipse's place.
    struct Guide {
        Vector<Ellipse::Half> halves; // by node
        double beyond;                // it holds for routes under this cost
    };

    // Forward, the fixed part begins at the start and the goal is the end.
    Detour(const Ellipse &ellipse, Side side, Budget &budget)
        : ellipse_(ellipse), budget_(budget), side_(side) {}

    // `cost` is the fixed part's.
    void begin(Node tip, double cost, const Guide *guide = nullptr) {
        if (stamp_ > none - 16) {
            labels_.clear();
            stamp_ = 0;
        }
        budget_.grow(labels_, ellipse_.size());
        stamp_ += 8;
        tip_ = tip;
        guide_ = guide;
        outside_ = guide != nullptr ? guide->beyond : infinity;
        queue_.clear();
        reach(tip, cost, none);
    }

    // No detour that has not been returned gives a cheaper route than this.
    double bound() const { return std::min(queue_.top_key(), outside_); }

    // Takes one node; bound() must be under the ellipse's frontier. Returns the node if the tree
    // can take over there, at the cost that bound() gave. Else `none`.
    template <class Fixed>
    Node advance(Fixed &fixed) {
        assert(!queue_.empty());
        budget_.spend(2);
        const Node node = queue_.pop().item;
        const DetourLabel &label = labels_[node];
        if (has(node, taken))
            return none;
        mark(node, taken);
        if (node != tip_ && is_clear(node, fixed))
            return node;
        const std::span<const Link> links = ellipse_.graph().links(side_, ellipse_.vertex(node));
        budget_.spend(links.size());
        for (const Link &link : links) {
            const double cost = label.cost + link.cost;
            if (cost == infinity)
                continue;
            const Node next = ellipse_.find(link.head);
            if (next == none) {
                const double lost = std::max(0.0, label.cost - ellipse_.half(side_, node).distance);
                outside_ = std::min(outside_, ellipse_.frontier() + lost);
            } else if (!has(next, taken) && (!has(next, reached) || cost < labels_[next].cost) &&
                       !fixed.contains(next) && !(node == tip_ && fixed.forbids(next))) {
                reach(next, cost, node);
            }
        }
        return none;
    }

    // Whether the tree path from a node to the goal avoids the fixed part, the node itself aside.
    template <class Fixed>
    bool is_clear(Node node, Fixed &fixed) {
        const double nearest = guide_ != nullptr ? 0 : fixed.nearest();
        Node at = to_goal(node).parent;
        for (; at != none && !has(at, obstructed) && !fixed.contains(at); at = to_goal(at).parent) {
            budget_.spend();
            if (to_goal(at).distance < nearest)
                return true;
            mark(at, obstructed); // if not, the search ends here anyway
        }
        mark(node, obstructed);
        return at == none;
    }

    // Appends the steps from the tip to a node that advance() returned, and a guide's from there
    // on.
    void append_steps(Node node, Array<Step> &steps) const {
        const std::size_t first = steps.size();
        for (Node at = node; at != tip_; at = labels_[at].parent) {
            budget_.spend_time();
            steps.push_back({at, arc_to(at)});
        }
        std::reverse(steps.begin() + first, steps.end());
        for (; guide_ != nullptr && to_goal(node).parent != none; node = to_goal(node).parent) {
            budget_.spend_time();
            steps.push_back({to_goal(node).parent, to_goal(node).arc});
        }
    }

private:
    struct DetourLabel {
        double cost;
        Node parent;
        Index stamp; // of the search, plus flags
    };
    // A node is obstructed if its tree path is known to meet the fixed part.
    enum Flag : Index { reached = 1, taken = 2, obstructed = 4 };

    bool has(Node node, Flag flag) const {
        return labels_[node].stamp > stamp_ && (labels_[node].stamp & flag) != 0;
    }
    void mark(Node node, Flag flag) {
        labels_[node].stamp = std::max(labels_[node].stamp, stamp_) | flag;
    }

    const Ellipse::Half &to_goal(Node node) const {
        return guide_ != nullptr ? guide_->halves[node] : ellipse_.half(opposite(side_), node);
    }

    // No two open arcs join the same two vertices.
    Arc arc_to(Node node) const {
        const std::span<const Link> links =
            ellipse_.graph().links(side_, ellipse_.vertex(labels_[node].parent));
        budget_.spend_time(links.size());
        return Graph::arc_of(side_,
                             *std::find_if(links.begin(), links.end(), [&](const Link &link) {
                                 return link.head == ellipse_.vertex(node) && link.cost < infinity;
                             }));
    }

    void reach(Node node, double cost, Node parent) {
        labels_[node].cost = cost;
        labels_[node].parent = parent;
        mark(node, reached);
        queue_.push(cost + to_goal(node).distance, node);
    }

    const Ellipse &ellipse_;
    Budget &budget_;
    Side side_;
    const Guide *guide_ = nullptr;
    Node tip_ = none;
    double outside_ = infinity; // the bound for detours that leave the ellipse
    Index stamp_ = 0;
    Array<DetourLabel> labels_;
    Heap queue_;
};

} // namespace kdsp
