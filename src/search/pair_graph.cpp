#include "kdsp/search/pair_graph.hpp"

#include <cmath>

namespace kdsp {

PairGraph::PairGraph(const PairScope &scope, double total, Budget &budget)
    : scope_(scope), corridor_(scope.corridor) {
    // The two should keep in step where they meet half-way.
    double least_progress = infinity;
    double lead = 0;
    for (Index junction = 1; junction < corridor_.size(); ++junction) {
        budget.spend();
        const double ahead = progress(true, junction) - progress(false, junction);
        if (std::isfinite(ahead) && std::abs(progress(false, junction)) < least_progress) {
            least_progress = std::abs(progress(false, junction));
            lead = ahead;
        }
    }
    second_lead_ = lead;

    state_at(corridor_.start(), none, false);
    state_at(Corridor::end, none, false);
    for (Index from = 0; from < size(); ++from) {
        budget.spend_time();
        const PairState at = states_[from];
        const Subcorridor &moving = at.second_is_behind ? scope.second : scope.first;
        const Subcorridor &waiting = at.second_is_behind ? scope.first : scope.second;
        const double other = at.ahead == none ? waiting.distance(forward, at.behind) +
                                                    waiting.distance(backward, at.behind)
                                              : waiting.least_cost(at.ahead);
        states_[from].first_move = Index(moves_.size());
        for (const Index chain : corridor_.leaving(at.behind)) {
            budget.spend(8);
            if (moving.least_cost(chain) + other <= total * (1 + rounding))
                add_move(from, chain);
        }
        states_[from].last_move = Index(moves_.size());
    }
}

Index PairGraph::state_at(Index behind, Index ahead, bool second_is_behind) {
    second_is_behind &= ahead != none && &scope_.first != &scope_.second;
    const std::uint64_t key = (std::uint64_t{behind} << 1 | second_is_behind) << 32 | ahead;
    const auto [entry, is_new] = numbers_.try_emplace(key, size());
    if (is_new)
        states_.push_back({behind, ahead, second_is_behind, 0, 0, none});
    return entry->second;
}

double PairGraph::progress(bool of_second, Index junction) const {
    const Subcorridor &own = of_second ? scope_.second : scope_.first;
    return junction == Corridor::end
               ? infinity
               : own.distance(forward, junction) - own.distance(backward, junction) -
                     (of_second ? second_lead_ : 0);
}

void PairGraph::add_move(Index from, Index chain) {
    const PairState at = states_[from];
    const bool is_second = at.second_is_behind;
    const Index head = corridor_.chain(chain).head;
    const Index other = at.ahead == none ? at.behind : corridor_.chain(at.ahead).head;
    const bool overtakes =
        at.ahead == none || (head != other && std::pair(progress(is_second, head), head) >
                                                  std::pair(progress(!is_second, other), other));
    const Index to = overtakes ? state_at(other, chain, !is_second)
                               : state_at(head, head == other ? none : at.ahead, is_second);
    // Twins that end at one junction are the same arc.
    const bool is_shared = chain == at.ahead || (head == other && corridor_.has_states());
    const Index earlier = std::exchange(states_[to].last_entry, Index(moves_.size()));
    moves_.push_back({chain, from, to, earlier, is_shared, overtakes});
}

} // namespace kdsp
