#include "kdsp/trip/turns.hpp"

#include "kdsp/runtime/hashed.hpp"

namespace kdsp {
namespace {

// Finds out which matches some sequence continues without an avoided edge.
class Prospects {
public:
    Prospects(const Matcher &matcher, Budget &budget) : matcher_(matcher), budget_(budget) {}

    void avoid(std::int64_t id) { avoided_.insert(id); }

    // NOLINTNEXTLINE(misc-no-recursion): no deeper than a restriction is long
    bool is_live(Match match) {
        if (const auto known = is_live_.find(match); known != is_live_.end())
            return known->second;
        for (const Match child : matcher_.children(match)) {
            budget_.spend();
            const Matcher::Step step = matcher_.step_to(child);
            if (!avoided_.contains(step.id) && (step.penalty > 0 || is_live(child)))
                return is_live_[match] = true;
        }
        return is_live_[match] = false;
    }

private:
    const Matcher &matcher_;
    Budget &budget_;
    HashSet<std::int64_t> avoided_;
    HashMap<Match, bool> is_live_;
};

} // namespace

std::optional<TripTurns> TripTurns::of(const Network &network, std::span<const Index> avoided_edges,
                                       Budget &budget) {
    const Turns *all = network.turns();
    if (all == nullptr)
        return std::nullopt;
    if (avoided_edges.empty())
        return TripTurns(*all, {}, budget);

    Prospects prospects(all->matcher(), budget);
    Vector<Vertex> ends;
    for (const Index number : avoided_edges) {
        budget.spend();
        const Edge &edge = network.edges()[number];
        prospects.avoid(edge.id);
        ends.insert(ends.end(), edge.ends.begin(), edge.ends.end());
    }
    if (!prospects.is_live(no_match))
        return std::nullopt;

    // A dead match is the beginning of one that stands just before an avoided edge.
    Vector<Match> dead;
    budget.sort_unique(ends);
    for (const Vertex end : ends)
        for (auto [state, last] = all->states_at(end); state < last; ++state) {
            budget.spend();
            for (Match match = all->match(state); !prospects.is_live(match);
                 match = all->matcher().step_to(match).parent) {
                budget.spend();
                dead.push_back(match);
            }
        }
    budget.sort_unique(dead);
    return TripTurns(*all, std::move(dead), budget);
}

TripTurns::TripTurns(const Turns &all, Vector<Match> dead, Budget &budget)
    : all_(&all), dead_(std::move(dead)) {
    for (const Match match : dead_)
        for (const State state : all.later_states(match)) {
            State into = none;
            for (Match rest = match; into == none && rest != no_match;
                 rest = all.matcher().shorten(rest)) {
                budget.spend();
                into = is_dead(rest) ? none : all.later_state_of(all.arc(state), rest);
            }
            merges_.push_back({state, into != none ? into : all.first_state_of(all.arc(state))});
        }
    budget.sort(merges_.begin(), merges_.end(),
                [](const Merge &a, const Merge &b) { return a.dead < b.dead; });
}

State TripTurns::after_merging(State state) const {
    const auto merge = std::ranges::lower_bound(merges_, state, {}, &Merge::dead);
    return merge != merges_.end() && merge->dead == state ? merge->into : state;
}

} // namespace kdsp
