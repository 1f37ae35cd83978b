#include "kdsp/graph/states.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

States::States(const Roads &roads, Sequences sequences, std::span<const Vertex> order,
               Budget &budget)
    : matcher_(std::move(sequences.matcher)), has_penalties_(sequences.has_penalties),
      memory_(Index(sequences.longest - 1)) {
    Array<Sighting> &sightings = sequences.sightings;
    // An arc's first state is that of its edge alone: no match, or a match of one edge.
    const auto key = [&](const Sighting &one) {
        return std::pair(matcher_.step_to(one.match).parent != no_match, one.match);
    };
    const Sighting *open_end =
        std::remove_if(sightings.begin(), sightings.end(), [&](const Sighting &one) {
            budget.spend();
            return !matcher_.is_open(one.match);
        });
    sightings.resize(std::size_t(open_end - sightings.begin()));
    if (sightings.size() > max_edges)
        throw Failure{KDSP_TOO_LARGE, "the restrictions overlap in too many ways"};
    budget.sort(sightings.begin(), sightings.end(), [&](const Sighting &a, const Sighting &b) {
        return a.arc != b.arc ? a.arc < b.arc : key(a) < key(b);
    });

    // Until an arc is numbered, this holds the position of its first sighting, plus one.
    Array<State> first_of_arc(2 * roads.edges().size());
    Array<bool> is_special(roads.vertex_ids().size()); // a loop or a sighting ends there
    for (auto at = Index(sightings.size()); at > 0; --at) {
        budget.spend();
        first_of_arc[sightings[at - 1].arc] = at;
        is_special[roads.head(sightings[at - 1].arc)] = true;
    }
    for (const Edge &edge : roads.edges()) {
        budget.spend();
        if (edge.is_loop())
            is_special[edge.ends[0]] = true;
    }
    Array<StateRange> ranges(is_special.size(), Contents::undefined);
    Array<State> later_states;
    Array<Record> states;
    states.reserve(first_of_arc.size() + sightings.size());
    for (Index position = 0; position < ranges.size(); ++position) {
        const Vertex vertex = order.empty() ? position : order[position];
        auto next = ranges[vertex].first = State(states.size());
        const std::span<const Link> links = roads.graph().links(backward, vertex);
        budget.spend(1 + links.size());
        if (!is_special[vertex]) [[likely]] {
            // Among one-way streets, a branch on what is open would take most of the time. So a
            // closed arc's state is made too, and overwritten.
            states.resize(next + links.size());
            for (const Link &link : links) {
                const Arc arc = Graph::underlying_arc(Graph::arc_of(backward, link));
                states[first_of_arc[arc] = next] = {arc, vertex, no_match};
                next += link.cost < infinity ? 1 : 0;
            }
            states.resize(ranges[vertex].last = next);
            continue;
        }
        roads.for_each_arc(backward, vertex, [&](Arc arc) {
            budget.spend();
            const Index first = std::exchange(first_of_arc[arc], State(states.size()));
            if (first == 0 || key(sightings[first - 1]).first)
                states.push_back({arc, vertex, no_match});
            for (Index at = first - 1; at < sightings.size() && sightings[at].arc == arc; ++at) {
                budget.spend();
                if (states.size() > first_of_arc[arc])
                    later_states.push_back(State(states.size()));
                states.push_back({arc, vertex, sightings[at].match});
            }
        });
        ranges[vertex].last = State(states.size());
    }
    budget.sort(later_states.begin(), later_states.end(),
                [&](State a, State b) { return states[a].match < states[b].match; });
    states_ = std::move(states);
    first_of_arc_ = std::move(first_of_arc);
    ranges_ = std::move(ranges);
    later_states_ = std::move(later_states);
}

StateRange States::states_of(Arc arc) const {
    const State first = first_of_arc_[arc];
    if (first + 1 == states_.size() || states_[first + 1].arc != arc) [[likely]]
        return {first, first + 1};
    const Record *end =
        std::partition_point(&states_[first], states_.begin() + ranges_[vertex(first)].last,
                             [&](const Record &record) { return record.arc == arc; });
    return {first, State(end - states_.begin())};
}

State States::later_state_of(Arc arc, Match match) const {
    const StateRange range = states_of(arc);
    const Record *last = states_.begin() + range.last;
    const Record *found =
        std::partition_point(states_.begin() + range.first + 1, last,
                             [&](const Record &record) { return record.match < match; });
    return found != last && found->match == match ? State(found - states_.begin()) : none;
}

std::span<const State> States::later_states(Match match) const {
    const auto up_to = [this](Match limit) {
        return std::partition_point(later_states_.begin(), later_states_.end(),
                                    [&](State state) { return states_[state].match < limit; });
    };
    return {up_to(match), up_to(match + 1)};
}

States::Entry States::continue_sequence(State from, Arc arc, std::int64_t id) const {
    auto [match, penalty] = matcher_.advance(states_[from].match, id);
    // Only a change of edges part-way along them, at a stop, can give a match that has no state.
    for (; match != no_match; match = matcher_.shorten(match))
        if (const State state = later_state_of(arc, match); state != none)
            return {state, penalty};
    return {first_of_arc_[arc], penalty};
}

} // namespace kdsp
