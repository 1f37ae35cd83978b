#include "kdsp/paths/simple_paths.hpp"

namespace kdsp {
namespace {

// On equal keys a path is listed first: branching may find thousands more of the same cost.
constexpr Index unlisted = 0;
constexpr Index branching = 1;

} // namespace

// The stops of a listed path up to some fork, as the fixed part of a detour.
class SimplePaths::Prefix {
public:
    Prefix(SimplePaths &owner, Index path) : owner_(owner), path_(path), mark_(++owner.prefixes_) {
        while (owner.in_prefix_.size() < owner.ellipse_.size())
            owner.in_prefix_.push_back(0);
    }

    void extend_to(Index fork) {
        const Node node = owner_.stops_of(path_)[fork_ = fork].step.node;
        owner_.in_prefix_[node] = mark_;
        nearest_ = std::min(nearest_, owner_.ellipse_.half(backward, node).distance);
    }

    bool contains(Node node) const { return owner_.in_prefix_[node] == mark_; }
    double nearest() const { return nearest_; }
    // Whether a listed path with this prefix goes on to the node.
    bool forbids(Node node) const {
        for (Index path = path_; path != none; path = owner_.paths_[path].parent) {
            owner_.budget_.spend();
            if (owner_.stops_of(path)[fork_ + 1].step.node == node)
                return true;
            if (owner_.paths_[path].fork != fork_)
                break;
        }
        return false;
    }

private:
    SimplePaths &owner_;
    Index path_;
    Index mark_;
    Index fork_ = 0;
    double nearest_ = infinity;
};

SimplePaths::SimplePaths(Trip &trip, const Tolls *tolls)
    : Candidates(trip), ellipse_(trip.ellipse), budget_(trip.budget), tolls_(tolls),
      detour_(ellipse_, forward, budget_) {}

double SimplePaths::next_cost() const {
    return paths_.empty() ? ellipse_.shortest_cost() : queue_.top_key();
}

void SimplePaths::step() {
    if (paths_.empty()) {
        // The shortest path, as steps from the start.
        for (Node node = 0; node != none; node = ellipse_.half(forward, node).parent)
            steps_.push_back({node, ellipse_.half(forward, node).arc});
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
    Path &path = paths_[number];
    path.first_stop = stops_.size();
    Array<Run> runs;
    double cost = 0;
    const auto stop_at = [&](Detour::Step step) {
        budget_.spend();
        if (!Graph::is_filler(step.arc)) {
            cost += trip().graph.cost(step.arc);
            trip().line.append(step.arc, runs);
        }
        stops_.push_back({step, cost, path.stop_count++ < path.fork ? infinity : 0});
    };
    for (Index stop = 0; path.parent != none && stop <= path.fork; ++stop)
        stop_at(stops_of(path.parent)[stop].step);
    for (std::size_t step = path.first_step; step < path.last_step; ++step)
        stop_at(steps_[step]);
    while (stops_.back().step.node != 0) {
        const Ellipse::Half &next = ellipse_.half(backward, stops_.back().step.node);
        stop_at({next.parent, next.arc});
    }
    stops_.back().bound = infinity;
    if (tolls_ == nullptr || apply_tolls(number) || number == 0)
        offer(runs, cost, number);
    queue_.push(cost, number, branching);
}

// Closes the branches of a listed path that hold no useful path. Returns whether it is one itself.
bool SimplePaths::apply_tolls(Index path) {
    const std::span<Stop> stops = stops_of(path);
    const double limit = tolls_->limit();
    double price = 0;
    for (std::size_t at = 0; at + 1 < stops.size(); ++at) {
        const Vertex tail = ellipse_.vertex(stops[at].step.node);
        const Vertex next = ellipse_.vertex(stops[at + 1].step.node);
        const double before = price;
        double best_branch = infinity;
        for (const Link &link : trip().graph.links(forward, tail)) {
            budget_.spend();
            if (link.head == next && link.cost < infinity)
                price += tolls_->price(tail, link);
            else if (stops[at].bound < infinity)
                best_branch = std::min(best_branch,
                                       tolls_->price(tail, link) + tolls_->price_to_end(link.head));
        }
        if (before + best_branch > limit)
            stops[at].bound = infinity;
    }
    return price <= limit;
}

// Finds each branch of a listed path whose cheapest member lies within the horizon.
void SimplePaths::branch(Index path) {
    Prefix prefix(*this, path);
    double least_open = infinity;
    for (Index fork = 0; fork < paths_[path].stop_count; ++fork) {
        budget_.spend();
        prefix.extend_to(fork);
        Stop &stop = stops_of(path)[fork];
        // A midpoint has only one way on.
        if (ellipse_.vertex(stop.step.node) >= trip().graph.vertex_ids().size())
            stop.bound = infinity;
        if (stop.bound <= horizon()) {
            detour_.begin(stop.step.node, stop.cost);
            Node join = none;
            while (join == none && (stop.bound = detour_.bound()) <= horizon())
                join = detour_.advance(prefix);
            if (join != none) {
                const std::size_t first_step = steps_.size();
                detour_.append_steps(join, steps_);
                paths_.push_back({path, fork, first_step, steps_.size(), 0, 0});
                queue_.push(std::exchange(stop.bound, infinity), Index(paths_.size() - 1),
                            unlisted);
            }
        }
        least_open = std::min(least_open, stop.bound);
    }
    if (least_open < infinity)
        queue_.push(least_open, path, branching);
}

Route SimplePaths::trace(Index origin) const {
    const Path &path = paths_[origin];
    budget_.spend(path.stop_count);
    Vector<Arc> arcs;
    for (Index stop = 0; stop < path.stop_count; ++stop)
        if (const Arc arc = stops_[path.first_stop + stop].step.arc; !Graph::is_filler(arc))
            arcs.push_back(arc);
    return {trip().graph, std::move(arcs)};
}

} // namespace kdsp
