#include "kdsp/graph/turns.hpp"

#include "kdsp/graph/edges_by_id.hpp"
#include "kdsp/graph/network.hpp"
#include "kdsp/runtime/host.hpp"

#include <tuple>

namespace kdsp {
namespace {

// Follows paths of edge ids through the network. Paths that begin alike share that work.
class Follower {
public:
    Follower(const Network &network, Budget &budget)
        : network_(network), budget_(budget), by_id_(network.edges(), budget),
          allowance_(least_allowance + KDSP_MAX_RESTRICTION * network.open_edge_count()) {}

    // Forgets all but the first edges of the path.
    void keep(std::size_t length) { length_ = std::min(length_, length); }
    // Returns whether some walk has the whole path. Turning back counts, since a stop allows it.
    bool follow(std::span<const std::int64_t> path) {
        for (; length_ < path.size(); ++length_) {
            if (length_ > 0 && arcs_[length_ - 1].empty())
                return false;
            extend(path[length_]);
        }
        return !arcs_[path.size() - 1].empty();
    }
    // The arcs that such a walk can have at a position.
    std::span<const Arc> arcs(std::size_t position) const { return arcs_[position]; }

private:
    // An id may stand for any number of edges, so the work could be the product of the two inputs'
    // sizes. Edges beyond an id's first few draw on an allowance that follows the network's size.
    static constexpr std::size_t few_edges = 32;
    static constexpr std::size_t least_allowance = std::size_t{1} << 22;

    void extend(std::int64_t id) {
        Array<Arc> &arcs = arcs_[length_];
        arcs.clear();
        std::size_t edges = 0;
        by_id_.for_each(id, budget_, [&](Index edge) {
            if (++edges > few_edges && allowance_-- == 0)
                throw Failure{KDSP_TOO_LARGE, "too many edges share the ids in the restrictions"};
            for (const Arc arc : {2 * edge, 2 * edge + 1})
                if (network_.cost(arc) < infinity && (length_ == 0 || joins(arc)))
                    arcs.push_back(arc);
        });
        budget_.sort(arcs.begin(), arcs.end(),
                     [this](Arc a, Arc b) { return network_.head(a) < network_.head(b); });
    }
    bool joins(Arc arc) const {
        const Array<Arc> &before = arcs_[length_ - 1];
        const Vertex tail = network_.tail(arc);
        const Arc *found = std::partition_point(
            before.begin(), before.end(), [&](Arc other) { return network_.head(other) < tail; });
        return found != before.end() && network_.head(*found) == tail;
    }

    const Network &network_;
    Budget &budget_;
    EdgesById by_id_;
    std::size_t allowance_;
    std::array<Array<Arc>, KDSP_MAX_RESTRICTION> arcs_; // each by head
    std::size_t length_ = 0;
};

std::size_t common_length(std::span<const std::int64_t> a, std::span<const std::int64_t> b) {
    return std::size_t(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
}

} // namespace

Turns::Turns(const Network &network, Restrictions given, Budget &budget) {
    Array<Sighting> sightings = keep_travelable(network, given, budget);
    given = {};
    if (empty())
        return;
    matcher_.finish(budget);
    number_states(network, std::move(sightings), budget);
    reserve_links(network, budget);
}

// Puts the restrictions that can be travelled into the trie.
Array<Turns::Sighting> Turns::keep_travelable(const Network &network, Restrictions &given,
                                              Budget &budget) {
    given.sort(budget);
    Follower follower(network, budget);
    Array<Sighting> sightings;
    CostSurvey penalties;
    std::array<Match, KDSP_MAX_RESTRICTION + 1> matches{}; // along the last path that was kept
    for (Index number = 0, next = 0; number < given.size(); number = next) {
        const std::span<const std::int64_t> path = given.path(number);
        follower.keep(number == 0 ? 0 : common_length(path, given.path(number - 1)));
        const bool can_be_travelled = follower.follow(path);
        double penalty = 0;
        for (; next < given.size() && std::ranges::equal(path, given.path(next)); ++next) {
            budget.spend(path.size());
            if (can_be_travelled && given.penalty(next) < infinity)
                penalties.add(given.penalty(next), infinity);
            penalty += given.penalty(next);
        }
        ignored_ += can_be_travelled ? 0 : next - number;
        if (!can_be_travelled || penalty == 0)
            continue;

        const std::size_t known =
            empty() ? 0 : common_length(path, restrictions_.path(restrictions_.size() - 1));
        for (std::size_t at = known; at < path.size(); ++at) {
            matches[at + 1] = matcher_.add_child(matches[at], path[at]);
            budget.spend(follower.arcs(at).size());
            for (const Arc arc : follower.arcs(at))
                sightings.push_back({arc, matches[at + 1]});
        }
        matcher_.set_penalty(matches[path.size()], penalty);
        restrictions_.add(path, penalty);
        has_penalties_ |= penalty < infinity;
        memory_ = std::max(memory_, Index(path.size() - 1));
    }
    penalties.conclude(); // so no sum of penalties is taken for a ban
    return sightings;
}

void Turns::number_states(const Network &network, Array<Sighting> sightings, Budget &budget) {
    // An arc's first state is that of its edge alone: no match, or a match of one edge.
    const auto key = [&](const Sighting &one) {
        const bool is_longer =
            one.match != matcher_.advance(no_match, network.edges()[one.arc / 2].id).match;
        return std::pair(is_longer, one.match);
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
    first_of_arc_ = Array<State>(2 * network.edges().size());
    Array<bool> is_special(network.vertex_ids().size()); // a loop or a sighting ends there
    for (auto at = Index(sightings.size()); at > 0; --at) {
        budget.spend();
        first_of_arc_[sightings[at - 1].arc] = at;
        is_special[network.head(sightings[at - 1].arc)] = true;
    }
    for (const Edge &edge : network.edges()) {
        budget.spend();
        if (edge.is_loop())
            is_special[edge.ends[0]] = true;
    }
    first_at_.resize(is_special.size() + 1);
    states_.reserve(first_of_arc_.size() + sightings.size());
    for (Vertex vertex = 0; vertex < is_special.size(); ++vertex) {
        auto next = first_at_[vertex] = State(states_.size());
        const std::span<const Link> links = network.graph().links(backward, vertex);
        budget.spend(1 + links.size());
        if (!is_special[vertex]) [[likely]] {
            // Among one-way streets, a branch on what is open would take most of the time. So a
            // closed arc's state is made too, and overwritten.
            states_.resize(next + links.size());
            for (const Link &link : links) {
                const Arc arc = Graph::underlying_arc(Graph::arc_of(backward, link));
                states_[first_of_arc_[arc] = next] = {arc, vertex, no_match};
                next += link.cost < infinity ? 1 : 0;
            }
            states_.resize(next);
            continue;
        }
        network.for_each_arc(backward, vertex, [&](Arc arc) {
            budget.spend();
            const Index first = std::exchange(first_of_arc_[arc], State(states_.size()));
            if (first == 0 || key(sightings[first - 1]).first)
                states_.push_back({arc, vertex, no_match});
            for (Index at = first - 1; at < sightings.size() && sightings[at].arc == arc; ++at) {
                budget.spend();
                states_.push_back({arc, vertex, sightings[at].match});
            }
        });
    }
    first_at_.back() = State(states_.size());
    states_.shrink_to_fit();
}

StateRange Turns::states_of(Arc arc) const {
    const State first = first_of_arc_[arc];
    if (first + 1 == states_.size() || states_[first + 1].arc != arc) [[likely]]
        return {first, first + 1};
    const Record *end =
        std::partition_point(&states_[first], states_.begin() + first_at_[vertex(first) + 1],
                             [&](const Record &record) { return record.arc == arc; });
    return {first, State(end - states_.begin())};
}

Turns::Entry Turns::continue_sequence(State from, Arc arc, std::int64_t id) const {
    auto [match, penalty] = matcher_.advance(states_[from].match, id);
    const StateRange range = states_of(arc);
    const Record *first = states_.begin() + range.first + 1;
    const Record *last = states_.begin() + range.last;
    // Only a change of edges part-way along them, at a stop, can give a match that has no state.
    for (; match != no_match; match = matcher_.shorten(match)) {
        const Record *found = std::partition_point(
            first, last, [wanted = match](const Record &record) { return record.match < wanted; });
        if (found != last && found->match == match)
            return {State(found - states_.begin()), penalty};
    }
    return {range.first, penalty};
}

} // namespace kdsp
