#include "kdsp/constrained/split.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// Paths that run apart for less than this share of the target leave a gap that the fronts can fill.
constexpr double least_share = 0.02;

// A part of one path that touches another only at its ends.
struct Bypass {
    double cost = 0;
    Index middle = none; // a junction
    const Vector<Index> *other = nullptr;
};

Bypass longest_bypass(const Problem &problem, std::span<const Vector<Index>> paths) {
    const Corridor &corridor = problem.corridor();
    Bypass longest;
    for (const Vector<Index> &other : paths) {
        IndexMap is_on_other(other.size());
        for (const Index chain : other)
            is_on_other[corridor.chain(chain).head] = 1;
        for (const Vector<Index> &path : paths) {
            problem.budget().spend(path.size());
            double cost = 0;
            double half = 0;
            for (std::size_t at = 0, middle = 0; at < path.size(); ++at) {
                const Corridor::Chain &chain = corridor.chain(path[at]);
                cost += chain.cost;
                while (middle + 1 < at && 2 * (half + corridor.chain(path[middle]).cost) < cost)
                    half += corridor.chain(path[middle++]).cost;
                if (is_on_other.find(chain.head) == nullptr)
                    continue;
                if (middle < at && cost > longest.cost)
                    longest = {cost, corridor.chain(path[middle]).head, &other};
                cost = half = 0;
                middle = at + 1;
            }
        }
    }
    return longest;
}

// By junction: the least cost of a path from the start through `via` to there (forward), or from
// there through it to the end. Infinite where no route under the target can be so.
Vector<double> costs_through(const Problem &problem, Side side, Index via) {
    const Corridor &corridor = problem.corridor();
    const auto rest = [&](Side of, Index junction) {
        return of == forward ? corridor.junction(junction).to_end
                             : corridor.junction(junction).from_start;
    };
    return corridor.distances(side, via, rest(opposite(side), via), [&](Index chain, double cost) {
        const Index next =
            side == forward ? corridor.chain(chain).head : corridor.chain(chain).tail;
        return problem.is_open(chain) &&
               cost + rest(side, next) <= problem.target() * (1 + bound_slack);
    });
}

} // namespace

std::optional<Split> find_split(const Problem &problem, std::span<const Vector<Index>> paths) {
    const Corridor &corridor = problem.corridor();
    const Bypass bypass = longest_bypass(problem, paths);
    if (bypass.middle == none || bypass.cost < least_share * problem.target())
        return std::nullopt;

    const Vector<double> after = costs_through(problem, forward, bypass.middle);
    const Vector<double> before = costs_through(problem, backward, bypass.middle);
    const auto is_out_of_reach = [&](Index chain) {
        const Index head = corridor.chain(chain).head;
        return after[head] == infinity && before[head] == infinity;
    };
    if (std::ranges::none_of(*bypass.other, is_out_of_reach))
        return std::nullopt;
    Split split;
    problem.budget().spend(corridor.chain_count() / 8);
    for (Index chain = 0; chain < corridor.chain_count(); ++chain)
        if (problem.is_open(chain) &&
            (corridor.chain(chain).head == bypass.middle || is_out_of_reach(chain)))
            split[corridor.chain(chain).head == bypass.middle ? 0 : 1].push_back(chain);
    return split;
}

} // namespace kdsp
