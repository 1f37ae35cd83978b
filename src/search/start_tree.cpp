#include "kdsp/search/start_tree.hpp"

namespace kdsp {
namespace {

// A trip is long once the plain search has cost what it takes to set up the bounds.
std::size_t short_trip_steps(const TripGraph &graph) {
    return std::min<std::size_t>(512, graph.vertex_count() / 32);
}

// The first radius lies this share beyond the least bound, for what its lengths have lost.
constexpr double first_excess = 0.002;
// Each time, the radius' excess over the shortest cost grows by at least these factors: until the
// end is found, and after that.
constexpr double first_growth = 1.56;
constexpr double growth = 1.1;
// The ellipse also needs the first vertex beyond its own radius.
constexpr double headroom = 1.02;

// Settling a vertex takes as long as finding so many bounds.
constexpr std::size_t bounds_per_vertex = 4;

// Whether a small search from the end shows that nothing leads there from the start. Bounds cannot
// tell that from a long way, and the tree from the start would flood the map to learn it.
bool is_cut_off(const TripGraph &graph, Tree<backward> &to_end, Budget &budget) {
    to_end.plant(graph, graph.end(), 0);
    VertexHeap &queue = to_end.queue;
    for (std::size_t steps = graph.vertex_count() / 8; steps > 0 && !queue.empty(); --steps) {
        budget.spend(2);
        if (to_end.is_settled(to_end.top()))
            queue.pop();
        else
            to_end.settle_top(graph, budget, [&](Vertex head, const TreeLabel &label) {
                to_end.enqueue(graph, label.distance, head, label.hops);
            });
    }
    return queue.empty() && !to_end.is_settled(graph.start());
}

} // namespace

StartTree::StartTree(const TripGraph &graph, Workspace &workspace, const DeadEnds &dead_ends,
                     Budget &budget)
    : graph_(graph), workspace_(workspace), tree_(workspace.from_start), dead_ends_(dead_ends),
      budget_(budget) {
    const Vertex start = graph.is_unchanged() ? graph.start() : none;
    if (std::exchange(workspace.last_start, start) != start || start == none)
        workspace.work_from_start = 0;
    if (start == none || tree_.root() != start)
        tree_.plant(graph, graph.start(), 0);
}

bool StartTree::reach_end() {
    const Vertex end = graph_.end();
    // Many trips from one start do better to share a plain tree.
    const bool may_guide = workspace_.work_from_start <= graph_.vertex_count() / 2;
    for (std::size_t steps = 0; !is_settled(end); ++steps) {
        if (may_guide && steps == short_trip_steps(graph_))
            guide();
        else if (!advance())
            return false;
    }
    end_distance_ = tree_[end].distance;
    return true;
}

// Grows until the end is settled or known to be out of reach, or the bounds are of no more use.
void StartTree::guide() {
    abandon();
    bounds_.emplace(graph_, std::span(&graph_.leg().to, 1), workspace_.distances);
    workspace_.work_from_start += workspace_.distances.work() / bounds_per_vertex;
    if (bounds_->from(graph_.start()) >= bounds_->limit() * (far / Ruler::range) &&
        is_cut_off(graph_, workspace_.to_end, budget_))
        return tree_.queue.clear();
    for (radius_ = next_radius_ = 0; !tree_.queue.empty(); tree_.queue.pop()) {
        budget_.spend();
        if (const Heap::Entry top = tree_.queue.top(); !is_settled(top.item))
            hold({top.key + bounds_->from(top.item), top.item});
    }
    const double least = least_held_;
    for (double excess = least * first_excess; is_guided() && !is_settled(graph_.end());
         excess = (radius_ - least) * first_growth)
        grow_to(std::max(least + excess, least_held_));
}

void StartTree::widen(double needed) {
    const double excess =
        std::max((needed - end_distance_) * headroom, (radius_ - end_distance_) * growth);
    grow_to(std::max({end_distance_ + excess, needed, least_held_}));
}

void StartTree::grow_to(double radius) {
    budget_.spend_time(1 + held_.size());
    if (radius > bounds_->limit()) {
        radius_ = next_radius_ = infinity;
        release_held();
        return;
    }
    // The queue may be left from a wider attempt.
    next_radius_ = std::max(radius, next_radius_);
    release_held();
    while (advance()) {
    }
    radius_ = next_radius_;
}

void StartTree::hold(Held held) {
    held_.push_back(held);
    least_held_ = std::min(least_held_, held.via_bound);
}

void StartTree::release_held() {
    std::size_t kept = 0;
    least_held_ = infinity;
    for (const Held held : held_) {
        if (held.via_bound > next_radius_) {
            held_[kept++] = held;
            least_held_ = std::min(least_held_, held.via_bound);
        } else if (!is_settled(held.vertex)) {
            tree_.queue.push(tree_[held.vertex].distance, held.vertex, tree_[held.vertex].hops);
        }
    }
    held_.resize(kept);
}

void StartTree::fill_disc() {
    if (is_guided())
        grow_to(infinity);
    while (next_distance() < end_distance_) {
        budget_.spend_time(2);
        settle_next();
    }
}

bool StartTree::advance() {
    budget_.spend(2);
    if (tree_.queue.empty())
        return false;
    settle_next();
    return true;
}

void StartTree::settle_next() {
    Heap &queue = tree_.queue;
    const Vertex vertex = queue.top().item;
    // A plain search has filled the disc before it knows any dead end.
    if (is_settled(vertex) || (dead_ends_.contains(vertex) && next_distance() >= end_distance_)) {
        queue.pop();
        return;
    }
    const bool is_guided = next_radius_ < infinity;
    tree_.settle_top(graph_, budget_, [&](Vertex head, const TreeLabel &label) {
        const double bound = is_guided ? label.distance + bounds_->from(head) : 0;
        if (bound > next_radius_)
            hold({bound, head});
        else
            queue.push(label.distance, head, label.hops);
    });
    workspace_.work_from_start += is_guided ? 1 : 0;
}

} // namespace kdsp
