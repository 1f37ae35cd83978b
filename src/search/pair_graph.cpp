#include "kdsp/search/pair_graph.hpp"

namespace kdsp {

PairGraph::PairGraph(const Corridor &corridor, double total, Budget &budget) : corridor_(corridor) {
    const auto least_cost = [&](Index number) {
        const Corridor::Chain &chain = corridor.chain(number);
        return corridor.junction(chain.tail).from_start + chain.cost +
               corridor.junction(chain.head).to_end;
    };
    state_at(corridor.start(), none);
    state_at(Corridor::end, none);
    for (Index from = 0; from < size(); ++from) {
        budget.spend_time();
        const PairState at = states_[from];
        const Corridor::Junction &junction = corridor.junction(at.behind);
        const double other =
            at.ahead == none ? junction.from_start + junction.to_end : least_cost(at.ahead);
        states_[from].first_move = Index(moves_.size());
        for (Index chain = junction.first_leaving; chain < corridor.first_leaving(at.behind + 1);
             ++chain) {
            budget.spend(8);
            if (least_cost(chain) + other <= total * (1 + rounding))
                add_move(from, chain);
        }
        states_[from].last_move = Index(moves_.size());
    }
}

Index PairGraph::state_at(Index behind, Index ahead) {
    const auto [entry, is_new] = numbers_.try_emplace(std::uint64_t{behind} << 32 | ahead, size());
    if (is_new)
        states_.push_back({behind, ahead, 0, 0, none});
    return entry->second;
}

void PairGraph::add_move(Index from, Index chain) {
    const auto progress = [this](Index number) {
        const Corridor::Junction &junction = corridor_.junction(number);
        return std::pair(number == Corridor::end ? infinity : junction.from_start - junction.to_end,
                         number);
    };
    const PairState at = states_[from];
    const Index head = corridor_.chain(chain).head;
    const Index other = at.ahead == none ? at.behind : corridor_.chain(at.ahead).head;
    const bool overtakes = at.ahead == none || progress(head) > progress(other);
    const Index to =
        overtakes ? state_at(other, chain) : state_at(head, head == other ? none : at.ahead);
    const Index earlier = std::exchange(states_[to].last_entry, Index(moves_.size()));
    moves_.push_back({chain, from, to, earlier, chain == at.ahead, overtakes});
}

} // namespace kdsp
