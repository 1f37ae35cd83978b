#include "kdsp/paths/simple_paths.hpp"

#include "kdsp/trip/loops.hpp"

namespace kdsp {
namespace {

// On equal keys a path is listed first: branching may find thousands more of the same cost.
constexpr Index unlisted = 0;
constexpr Index branching = 1;

} // namespace

// A listed path up to some spur node, as the fixed part of a detour.
class SimplePaths::RootPath {
public:
    RootPath(SimplePaths &owner, Index path) : owner_(owner), path_(path), mark_(++owner.roots_) {
        owner.budget_.grow(owner.in_root_, owner.ellipse_.size());
    }

    void extend_to(Index fork) {
        if (fork > 0)
            bar_turns_from(owner_.spurs_of(path_)[fork - 1].step.node,
                           [](Node /*next*/) { return true; });
        const Node node = owner_.spurs_of(path_)[fork_ = fork].step.node;
        bar(node);
    }
    // Before a search from the last node.
    void bar_forbidden() {
        bar_turns_from(owner_.spurs_of(path_)[fork_].step.node,
                       [this](Node next) { return forbids(next); });
    }

    bool contains(Node node) const { return owner_.in_root_[node] == mark_; }
    double nearest() const { return nearest_; }
    // Whether a listed path with this root goes on to the node.
    bool forbids(Node node) const {
        for (Index path = path_; path != none; path = owner_.paths_[path].parent) {
            owner_.budget_.spend();
            if (owner_.spurs_of(path)[fork_ + 1].step.node == node)
                return true;
            if (owner_.paths_[path].fork != fork_)
                break;
        }
        return false;
    }

private:
    void bar(Node node) {
        owner_.in_root_[node] = mark_;
        nearest_ = std::min(nearest_, owner_.ellipse_.half(backward, node).distance);
    }
    template <class Filter>
    void bar_turns_from(Node node, Filter filter) {
        const Ellipse &ellipse = owner_.ellipse_;
        if (!ellipse.graph().has_states())
            return;
        for (const Link &link : ellipse.graph().links(forward, ellipse.vertex(node))) {
            owner_.budget_.spend();
            if (const Node next = ellipse.find(link.head);
                next != none && bars_other_ways(ellipse.graph(), forward, link) && filter(next))
                bar(next);
        }
    }

    SimplePaths &owner_;
    Index path_;
    Index mark_;
    Index fork_ = 0;
    double nearest_ = infinity;
};

SimplePaths::SimplePaths(Trip &trip, const ReducedCosts *reduced_costs)
    : Candidates(trip), ellipse_(trip.ellipse), budget_(trip.budget), reduced_costs_(reduced_costs),
      detour_(ellipse_, forward, budget_) {}

double SimplePaths::next_cost() const {
    return paths_.empty() ? ellipse_.shortest_cost() : queue_.top_key();
}

void SimplePaths::step() {
    if (paths_.empty()) {
        // The shortest path, as steps from the start.
        for (Node node = 0; node != none; node = ellipse_.half(forward, node).parent) {
            budget_.spend_time();
            steps_.push_back({node, ellipse_.half(forward, node).arc});
        }
        std::reverse(steps_.begin(), steps_.end());
        paths_.push_back({none, 0, 0, steps_.size(), 0, 0});
        list(0);
    } else if (const Heap::Entry entry = queue_.pop(); entry.rank == unlisted) {
        list(entry.item);
    } else {
        branch(entry.item);
    }
}

void SimplePaths::list(Index number) {
    Deviation &path = paths_[number];
    path.first_spur = spurs_.size();
    double cost = 0;
    const auto add_spur = [&](Detour::Step step) {
        budget_.spend();
        if (!Graph::is_filler(step.arc))
            cost += trip().graph.edges().cost(step.arc);
        spurs_.push_back({step, cost, path.spur_count++ < path.fork ? infinity : 0});
    };
    for (Index spur = 0; path.parent != none && spur <= path.fork; ++spur)
        add_spur(spurs_of(path.parent)[spur].step);
    for (std::size_t step = path.first_step; step < path.last_step; ++step)
        add_spur(steps_[step]);
    while (spurs_.back().step.node != 0) {
        const Ellipse::Half &next = ellipse_.half(backward, spurs_.back().step.node);
        add_spur({next.parent, next.arc});
    }
    spurs_.back().bound = infinity;
    if (reduced_costs_ == nullptr || prune(number) || number == 0)
        offer(cost, number);
    queue_.push(cost, number, branching);
}

// Closes the branches that share it. Barring misses loops that leave a long restriction behind.
void SimplePaths::note_loop(Index origin, std::span<const Arc> arcs) {
    for (Index spur = arcs_to_needless_loop(trip().graph, arcs, budget_);
         spur < paths_[origin].spur_count; ++spur)
        spurs_of(origin)[spur].bound = infinity;
}

// Closes the branches of a listed path that hold no useful path. Returns whether it is one itself.
bool SimplePaths::prune(Index path) {
    const std::span<SpurNode> spurs = spurs_of(path);
    const double limit = reduced_costs_->limit();
    double price = 0;
    for (std::size_t at = 0; at + 1 < spurs.size(); ++at) {
        const Vertex tail = ellipse_.vertex(spurs[at].step.node);
        const Vertex next = ellipse_.vertex(spurs[at + 1].step.node);
        const double before = price;
        double best_branch = infinity;
        for (const Link &link : trip().graph.links(forward, tail)) {
            budget_.spend();
            if (link.head == next && link.cost < infinity)
                price += reduced_costs_->price(tail, link);
            else if (spurs[at].bound < infinity)
                best_branch = std::min(best_branch, reduced_costs_->price(tail, link) +
                                                        reduced_costs_->price_to_end(link.head));
        }
        if (before + best_branch > limit)
            spurs[at].bound = infinity;
    }
    return price <= limit;
}

// Finds each branch of a listed path whose cheapest member lies within the horizon.
void SimplePaths::branch(Index path) {
    RootPath root(*this, path);
    double least_open = infinity;
    for (Index fork = 0; fork < paths_[path].spur_count; ++fork) {
        budget_.spend();
        root.extend_to(fork);
        SpurNode &spur = spurs_of(path)[fork];
        // A midpoint has only one way on.
        if (trip().graph.place(ellipse_.vertex(spur.step.node)) == none)
            spur.bound = infinity;
        if (spur.bound <= horizon()) {
            root.bar_forbidden();
            detour_.begin(spur.step.node, spur.cost);
            Node join = none;
            while (join == none && (spur.bound = detour_.bound()) <= horizon())
                join = detour_.advance(root);
            if (join != none) {
                const std::size_t first_step = steps_.size();
                detour_.append_steps(join, steps_);
                paths_.push_back({path, fork, first_step, steps_.size(), 0, 0});
                queue_.push(std::exchange(spur.bound, infinity), Index(paths_.size() - 1),
                            unlisted);
            }
        }
        least_open = std::min(least_open, spur.bound);
    }
    if (least_open < infinity)
        queue_.push(least_open, path, branching);
}

void SimplePaths::lay_out(Index origin, Array<Run> &runs) {
    budget_.spend_time(paths_[origin].spur_count);
    for (const SpurNode &spur : spurs_of(origin))
        if (!Graph::is_filler(spur.step.arc))
            trip().line.append(spur.step.arc, runs);
}

Vector<Arc> SimplePaths::trace(Index origin) const {
    const Deviation &path = paths_[origin];
    budget_.spend(path.spur_count);
    Vector<Arc> arcs;
    for (Index spur = 0; spur < path.spur_count; ++spur)
        if (const Arc arc = spurs_[path.first_spur + spur].step.arc; !Graph::is_filler(arc))
            arcs.push_back(arc);
    return arcs;
}

} // namespace kdsp
