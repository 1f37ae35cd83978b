#include "kdsp/graph/turns.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {
namespace {

// The links of one side.
struct Lists {
    Array<Index> first;
    Array<Link> links;
};

// No fewer than there are. A route enters a state at most once, so the survey gets a cost that
// several turns into it share just once.
std::size_t count_turns(const Roads &roads, const States &states, CostSurvey &survey,
                        Budget &budget) {
    Array<Index> exits(roads.vertex_ids().size());
    std::size_t turns_back = 0;
    for (const Edge &edge : roads.edges()) {
        budget.spend();
        std::size_t open = 0;
        for (const Side side : both_sides) {
            const auto is_open = Index(edge.cost[side] < infinity);
            const double cost = std::array{0.0, edge.cost[side]}[is_open];
            survey.add(cost, cost);
            exits[edge.ends[side]] += is_open;
            open += is_open;
        }
        turns_back += open & 2;
    }
    std::size_t most = 0;
    for (Vertex vertex = 0; vertex < exits.size(); ++vertex) {
        budget.spend();
        const auto [first, last] = states.states_at(vertex);
        most += std::size_t{exits[vertex]} * (last - first);
        if (most >= none + turns_back)
            throw Failure{KDSP_TOO_LARGE, "the network has more than 4294967294 turns"};
    }
    return most - turns_back;
}

// Visits the positions in a list with `true`. A short one, but for an empty one, is made up to a
// fixed length by positions with `false`. A branch on its length, or among one-way streets on what
// is open, would take most of the time. So a link that is not wanted is written, and overwritten.
template <std::size_t Short, class Visit>
void for_each_position(std::size_t size, Visit visit) {
    if (size - 1 < Short) [[likely]] {
        for (std::size_t at = 0; at < Short; ++at)
            visit(std::min(at, size - 1), Index(at < size));
    } else {
        for (std::size_t at = 0; at < size; ++at)
            visit(at, Index{1});
    }
}

class TurnLister {
public:
    TurnLister(const Roads &roads, const States &states, CostSurvey &survey, Budget &budget)
        : roads_(roads), states_(states), survey_(survey), budget_(budget),
          has_loop_(roads.vertex_ids().size()),
          leaving_{
              Array<Index>(states.state_count() + 1, Contents::undefined),
              Array<Link>(count_turns(roads, states, survey, budget) + 1, Contents::undefined)},
          tails_(leaving_.links.size(), Contents::undefined) {}

    // Uses up the lister.
    Graph run() {
        for (const Index loop : roads_.loops()) {
            budget_.spend();
            has_loop_[roads_.tail(2 * loop)] = true;
        }
        for (State state = 0; state < states_.state_count();) {
            const Vertex vertex = states_.vertex(state);
            list_exits(vertex);
            for (const State last = states_.states_at(vertex).last; state < last; ++state)
                list_leaving(state);
        }
        leaving_.first.back() = count_;
        leaving_.links.resize(count_);
        Lists entering = list_entering();
        return {{std::move(leaving_.first), std::move(entering.first)},
                {std::move(leaving_.links), std::move(entering.links)}};
    }

private:
    // The turns at a vertex for a walk that is in no sequence, turning back included.
    void list_exits(Vertex vertex) {
        exits_.clear();
        for (const Index loop :
             has_loop_[vertex] ? roads_.loops_at(vertex) : std::span<const Index>()) {
            const Arc arc = 2 * loop + (is_spare_loop(roads_, 2 * loop) ? 1 : 0);
            exits_.push_back({roads_.cost(arc), states_.first_state_of(arc), arc});
        }
        const std::span<const Link> links = roads_.graph().links(forward, vertex);
        std::size_t count = exits_.size();
        exits_.resize(count + links.size() + 1);
        budget_.spend(exits_.size());
        for_each_position<4>(links.size(), [&](std::size_t at, Index counts) {
            const auto [cost, head, label] = links[at];
            const Arc arc = Graph::underlying_arc(label);
            exits_[count] = {head < roads_.vertex_ids().size() ? cost : roads_.cost(arc),
                             states_.first_state_of(arc), arc};
            count += counts & Index(cost < infinity);
        });
        exits_.resize(count);
    }

    void list_leaving(State state) {
        budget_.spend(1 + exits_.size());
        Index count = leaving_.first[state] = count_;
        const Index own_edge = states_.arc(state) / 2;
        const auto add = [&, links = leaving_.links.data(), tails = tails_.data()](Link link,
                                                                                   Index counts) {
            links[count] = link;
            tails[count] = state;
            count += counts & Index(link.label / 2 != own_edge);
        };
        if (states_.match(state) == no_match) [[likely]] {
            for_each_position<3>(exits_.size(),
                                 [&, exits = exits_.data()](std::size_t at, Index counts) {
                                     add(exits[at], counts);
                                 });
        } else {
            for (const auto &[cost, head, arc] : exits_) {
                budget_.spend(states_.memory());
                const auto [next, penalty] = states_.enter(state, arc, roads_.edges()[arc / 2].id);
                add({cost + penalty, next, arc}, Index(cost + penalty < infinity));
            }
            for (Index at = count_; at < count; ++at)
                survey_.add(leaving_.links[at].cost, leaving_.links[at].cost);
        }
        count_ = count;
    }

    // Counting sort by head, which leaves each list sorted by tail.
    Lists list_entering() {
        Lists lists{Array<Index>(leaving_.first.size()), Array<Link>(count_, Contents::undefined)};
        for (const Link &link : leaving_.links) {
            budget_.spend_time();
            ++lists.first[link.head];
        }
        Index sum = 0;
        for (Index &first : lists.first) {
            budget_.spend_time();
            first = sum += first;
        }
        for (Index at = count_; at-- > 0;) {
            budget_.spend();
            const Link &link = leaving_.links[at];
            lists.links[--lists.first[link.head]] = {link.cost, tails_[at], link.label ^ 1};
        }
        return lists;
    }

    const Roads &roads_;
    const States &states_;
    CostSurvey &survey_;
    Budget &budget_;
    Array<bool> has_loop_; // by vertex
    Array<Link> exits_;
    Lists leaving_;
    Array<State> tails_; // of those links
    Index count_ = 0;
};

} // namespace

bool is_spare_loop(const Roads &roads, Arc arc) {
    return roads.edges()[arc / 2].is_loop() &&
           std::pair(roads.cost(arc ^ 1), arc ^ 1) < std::pair(roads.cost(arc), arc);
}

Turns::Turns(const Roads &roads, States states, Budget &budget) : States(std::move(states)) {
    CostSurvey survey;
    graph_ = TurnLister(roads, *this, survey, budget).run();
    has_whole_costs_ = survey.conclude();
}

} // namespace kdsp
