#include "kdsp/constrained/fronts.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

Fronts::Fronts(Problem &problem, const LagrangianBounds &bounds)
    : problem_(problem), corridor_(problem.corridor()), bounds_(bounds),
      width_(problem.tally_size()), fronts_(corridor_.size()) {
    push(Corridor::end, {none, none}, Vector<double>(width_));
}

double Fronts::grow() {
    Vector<double> tally(width_);
    while (queue_.top_key() <= problem_.target()) {
        const auto [bound, label, rank] = queue_.pop();
        const Index at = label == 0 ? Corridor::end : corridor_.road(labels_[label].road).tail;
        if (is_dominated(at, tally_of(label)))
            continue;
        fronts_[at].insert(fronts_[at].end(), tally_of(label).begin(), tally_of(label).end());
        if (at == corridor_.start()) {
            // A walk with a cycle is dominated by the same without, so this path is simple.
            Vector<Index> roads;
            for (Index rest = label; rest != 0; rest = labels_[rest].rest)
                roads.push_back(labels_[rest].road);
            if (!problem_.offer(roads, tally_of(label)))
                return bound;
        }
        for (const Index road : corridor_.entering(at)) {
            std::copy_n(tally_of(label).begin(), width_, tally.begin());
            problem_.add_road(tally, road);
            push(corridor_.road(road).tail, {road, label}, tally);
        }
    }
    return infinity;
}

bool Fronts::is_dominated(Index junction, ConstTally tally) const {
    const Vector<double> &front = fronts_[junction];
    std::size_t at = front.size();
    bool dominated = false;
    while (at > 0 && !dominated) {
        at -= width_;
        dominated = true;
        for (std::size_t i = 0; i < width_; ++i)
            dominated &= front[at + i] <= tally[i];
    }
    problem_.budget().spend(1 + (front.size() - at) / 16);
    return dominated;
}

void Fronts::push(Index junction, Label label, ConstTally tally) {
    problem_.budget().spend(2);
    double bound = bounds_.bound(junction, tally);
    if (bound > problem_.target())
        return;
    bound = std::max(bound, problem_.needed_cost(tally));
    if (bound > problem_.target() || is_dominated(junction, tally))
        return;
    if (labels_.size() == none)
        throw Failure{KDSP_OVER_LIMIT, "too many labels"};
    // On equal bounds the newest goes first, which heads for the start.
    queue_.push(bound, Index(labels_.size()), none - Index(labels_.size()));
    labels_.push_back(label);
    for (const double value : tally)
        tallies_.push_back(value);
}

} // namespace kdsp
