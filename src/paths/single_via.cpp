// The paper grows both trees whole, and runs two full searches for each repair. Here the trees grow
// on demand (see Ellipse). Most vias need repair, and four facts make that cheap:
//
// - A repair of a via is also a way on from any node of the kept half. So it costs at least as
//   much as theirs: bounds are inherited down the trees, and a dead end is searched once.
// - While a repair follows the tree away from its via, it is the repair of those nodes too.
// - The two repairs of a via are searched in step, so the dearer one is never finished.
// - Hard repairs mostly have one obstacle in common, which Obstacles finds once.
#include "kdsp/paths/single_via.hpp"

namespace kdsp {
namespace {

// On equal keys, repairs come before finished paths.
constexpr Index waiting = 0;
constexpr Index finished = 1;

// Up to this stretch the trees mislead a repair too little for learning to pay.
constexpr double least_learning_stretch = 2;

float float_under(double distance) {
    return distance < 1e-30 ? 0 : float(std::min(distance, 1e38) * (1 - float_error));
}

} // namespace

// A via's half as the fixed part of a detour. It is marked from the via back, as far as asked.
class SingleViaPaths::KeptHalf {
public:
    KeptHalf(SingleViaPaths &owner, Side side, Node via)
        : owner_(owner), side_(side), via_(via), unmarked_(via) {}

    bool contains(Node node) {
        const Ellipse &ellipse = owner_.ellipse_;
        const double distance = ellipse.half(side_, node).distance;
        while (unmarked_ != none && ellipse.half(side_, unmarked_).distance >= distance) {
            owner_.budget_.spend();
            owner_.via_half(side_, unmarked_).kept_by = via_;
            unmarked_ = ellipse.half(side_, unmarked_).parent;
        }
        return owner_.via_half(side_, node).kept_by == via_;
    }
    static bool forbids(Node /*node*/) { return false; }
    double nearest() const { return owner_.via_half(side_, via_).nearest; }

private:
    SingleViaPaths &owner_;
    Side side_;
    Node via_;
    Node unmarked_;
};

SingleViaPaths::SingleViaPaths(Trip &trip, Index patience)
    : Candidates(trip), ellipse_(trip.ellipse),
      budget_(trip.budget), detours_{Detour(ellipse_, forward, budget_),
                                     Detour(ellipse_, backward, budget_)},
      obstacles_{Obstacles(ellipse_, forward, budget_), Obstacles(ellipse_, backward, budget_)},
      tree_runs_(trip), patience_(patience) {}

double SingleViaPaths::next_cost() const {
    if (next_via_ == 0)
        return ellipse_.shortest_cost();
    return std::min(queue_.top_key(), next_via_ < ellipse_.size() ? ellipse_.via_cost(next_via_)
                                                                  : ellipse_.frontier());
}

void SingleViaPaths::step() {
    if (vias_.size() < ellipse_.size())
        add_vias();
    if (next_via_ == 0) {
        // The shortest path is the end's forward half. No node on it is a via.
        for (Node node = 0; node != none; node = ellipse_.half(forward, node).parent) {
            budget_.spend_time();
            shapes_[node] = Shape::simple;
        }
        paths_.push_back({next_via_++, 0, 0, forward, true});
        offer(ellipse_.shortest_cost(), 0);
    } else if (next_via_ < ellipse_.size() && ellipse_.via_cost(next_via_) <= queue_.top_key()) {
        examine(next_via_++);
    } else if (const Heap::Entry entry = queue_.pop(); entry.rank == waiting) {
        repair(entry.item, entry.key);
    } else {
        offer(entry.key, entry.item);
    }
}

// Makes records for the nodes that the ellipse has gained.
void SingleViaPaths::add_vias() {
    lessons_ = {};
    const auto first = Node(vias_.size());
    for (Node node = first; node < ellipse_.size(); ++node) {
        budget_.spend();
        const ViaHalf blank{ellipse_.via_cost(node), -1, none, none};
        vias_.push_back({blank, blank});
        shapes_.push_back(Shape::unknown);
    }
    for (const Side side : both_sides) {
        // Nothing can follow a half that has passed the far root.
        via_half(side, ellipse_.root(opposite(side))).bound = infinity;
        for (Node node = first; node < ellipse_.size(); ++node) {
            budget_.spend_time();
            Node at = node;
            for (; at != none && via_half(side, at).nearest < 0;
                 at = ellipse_.half(side, at).parent) {
                budget_.spend_time();
                scratch_nodes_.push_back(at);
            }
            for (; !scratch_nodes_.empty(); scratch_nodes_.pop_back()) {
                budget_.spend();
                ViaHalf &child = via_half(side, scratch_nodes_.back());
                child.nearest =
                    float_under(ellipse_.half(opposite(side), scratch_nodes_.back()).distance);
                if (at != none) {
                    child.nearest = std::min(child.nearest, via_half(side, at).nearest);
                    child.bound = std::max(child.bound, via_half(side, at).bound);
                }
                at = scratch_nodes_.back();
            }
        }
    }
}

void SingleViaPaths::examine(Node via) {
    Shape &shape = shapes_[via];
    if (shape != Shape::unknown || is_off_routes(via))
        return;
    const Node next = ellipse_.half(backward, via).parent;
    if (ellipse_.half(forward, next).parent == via && shapes_[next] != Shape::unknown) {
        shape = shapes_[next]; // a plateau: the same path as the next node's
    } else if (next == ellipse_.half(forward, via).parent ||
               std::max(vias_[via][forward].bound, vias_[via][backward].bound) == infinity) {
        shape = Shape::looped;
    } else {
        KeptHalf kept(*this, forward, via);
        detours_[forward].begin(via, 0);
        shape = detours_[forward].is_clear(via, kept) ? Shape::simple : Shape::looped;
        if (shape == Shape::simple) {
            paths_.push_back({via, 0, 0, forward, false});
            queue_path(Index(paths_.size() - 1), ellipse_.via_cost(via));
        }
    }
    if (shape == Shape::looped)
        repair(via, ellipse_.via_cost(via));
}

void SingleViaPaths::repair(Node via, double key) {
    if (is_off_routes(via))
        return;
    search_repair(via, key);
    if (horizon() < least_learning_stretch * ellipse_.shortest_cost())
        hard_work_ = {};
    // Learning costs a search or two of the ellipse, and not all repairs share an obstacle. So
    // each lesson waits longer, and together they cost ever less beside the repairs.
    for (const Side side : both_sides)
        if (hard_work_[side] > (lessons_[side] + 1) * ellipse_.size())
            learn_from(side, via);
}

// Finds the via's repair if it lies within the horizon, or else queues the via again.
void SingleViaPaths::search_repair(Node via, double key) {
    Via &halves = vias_[via];
    for (const Side side : both_sides)
        if (halves[side].repair == none)
            halves[side].bound =
                std::max(halves[side].bound, via_half(side, ellipse_.half(side, via).parent).bound);

    std::array<KeptHalf, 2> kept{KeptHalf(*this, forward, via), KeptHalf(*this, backward, via)};
    std::array<Index, 2> taken{};
    double limit = key; // until the search begins: a via whose bound has risen can wait
    for (;;) {
        const Side side = halves[forward].bound <= halves[backward].bound ? forward : backward;
        ViaHalf &lead = halves[side];
        if (lead.repair != none)
            return queue_path(lead.repair, lead.bound);
        if (lead.bound > limit) {
            if (lead.bound < infinity)
                queue_.push(lead.bound, via, waiting);
            return;
        }
        limit = horizon();
        Detour &detour = detours_[side];
        if (taken[side]++ == 0)
            detour.begin(via, ellipse_.half(side, via).distance, obstacles_[side].guide_for(via));
        const double cost = detour.bound();
        if (const Node join = detour.advance(kept[side]); join != none)
            record_repair(side, via, join, cost);
        else
            lead.bound = std::max(lead.bound, detour.bound());
        hard_work_[side] += taken[side] > patience_ ? 1 : 0;
    }
}

void SingleViaPaths::learn_from(Side side, Node via) {
    hard_work_[side] = 0;
    ++lessons_[side];
    const Array<double> bounds = obstacles_[side].learn_from(via);
    budget_.spend_time(bounds.size());
    for (Node node = 0; node < bounds.size(); ++node)
        if (ViaHalf &half = via_half(side, node); half.repair == none)
            half.bound = std::max(half.bound, bounds[node]);
}

void SingleViaPaths::record_repair(Side side, Node via, Node join, double cost) {
    const auto first_step = Index(steps_.size());
    detours_[side].append_steps(join, steps_);
    paths_.push_back({via, first_step, Index(steps_.size()), side, false});
    for (Index step = first_step;; via = steps_[step++].node) {
        budget_.spend_time();
        if (via_half(side, via).repair == none) {
            via_half(side, via).repair = Index(paths_.size() - 1);
            via_half(side, via).bound = cost;
        }
        if (step == steps_.size() || ellipse_.half(side, steps_[step].node).parent != via)
            break;
    }
}

void SingleViaPaths::queue_path(Index path, double cost) {
    if (!std::exchange(paths_[path].queued, true))
        queue_.push(cost, path, finished);
}

bool SingleViaPaths::is_off_routes(Node via) const {
    return ellipse_.dead_ends().is_off_routes(ellipse_.vertex(via));
}

Node SingleViaPaths::join_of(const ViaPath &path) const {
    return path.first_step == path.last_step ? path.tip : steps_[path.last_step - 1].node;
}

void SingleViaPaths::lay_out(Index origin, Array<Run> &runs) {
    const ViaPath &path = paths_[origin];
    tree_runs_.append(path.side, path.tip, runs);
    for (Index step = path.first_step; step < path.last_step; ++step) {
        budget_.spend();
        if (!Graph::is_filler(steps_[step].arc))
            trip().line.append(steps_[step].arc, runs);
    }
    tree_runs_.append(opposite(path.side), join_of(path), runs);
}

Vector<Arc> SingleViaPaths::trace(Index origin) const {
    const ViaPath &path = paths_[origin];
    Vector<Arc> arcs;
    ellipse_.append_half(path.side, path.tip, arcs);
    std::reverse(arcs.begin(), arcs.end());
    budget_.spend(path.last_step - path.first_step);
    for (Index step = path.first_step; step < path.last_step; ++step)
        if (!Graph::is_filler(steps_[step].arc))
            arcs.push_back(steps_[step].arc);
    ellipse_.append_half(opposite(path.side), join_of(path), arcs);
    if (path.side == backward)
        std::reverse(arcs.begin(), arcs.end());
    return arcs;
}

} // namespace kdsp
