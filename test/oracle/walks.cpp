#include "walks.hpp"

#include <algorithm>
#include <deque>

namespace oracle {
namespace {

using TrailCosts = std::map<Trail, double>;

bool is_stop(const Walk &walk, std::size_t position) {
    return std::ranges::count(walk.stops, position) > 0;
}

// The cheapest way of one arc or more to each trail, which goes on from neither dead end.
TrailCosts spread(const Network &network, const TrailCosts &sources, bool from_stop,
                  std::array<int, 2> dead_ends = {-1, -1}) {
    TrailCosts costs;
    std::deque<Trail> pending;
    const auto go_on = [&](const Trail &from, double cost, bool may_turn) {
        for (const int arc : network.exits[from.vertex]) {
            Trail trail = from;
            const double sum = cost + network.step(trail, arc, may_turn);
            if (sum < infinity && sum < costs.try_emplace(trail, infinity).first->second) {
                costs[trail] = sum;
                pending.push_back(trail);
            }
        }
    };
    for (const auto &[trail, cost] : sources)
        go_on(trail, cost, from_stop);
    for (; !pending.empty(); pending.pop_front())
        if (const Trail trail = pending.front(); std::ranges::count(dead_ends, trail.vertex) == 0)
            go_on(trail, costs[trail], false);
    return costs;
}

// Whether `is_needless(cost without, cost with, same trail)` holds for some loop within a leg.
template <class Test>
bool has_loop(const Network &network, const Walk &walk, std::size_t leg, Test is_needless) {
    const std::size_t size = walk.arcs.size();
    Trail whole = walk.before;
    const double with = travel(network, walk, whole, 0, size);
    for (std::size_t first = walk.stops[leg]; first < walk.stops[leg + 1]; ++first) {
        for (std::size_t last = first + 1; last <= walk.stops[leg + 1]; ++last) {
            if (network.arcs[walk.arcs[first]].from == network.arcs[walk.arcs[last - 1]].to) {
                Trail trail = walk.before;
                double without = travel(network, walk, trail, 0, first);
                for (std::size_t at = last; at < size; ++at)
                    without +=
                        network.step(trail, walk.arcs[at],
                                     is_stop(walk, at) || (at == last && is_stop(walk, first)));
                if (is_needless(without, with, trail == whole))
                    return true;
            }
        }
    }
    return false;
}

} // namespace

double travel(const Network &network, const Walk &walk, Trail &trail, std::size_t first,
              std::size_t last) {
    double cost = 0;
    for (std::size_t at = first; at < last; ++at)
        cost += network.step(trail, walk.arcs[at], is_stop(walk, at));
    return cost;
}

bool needs_its_loops(const Network &network, const Walk &walk, Doubt doubt, std::size_t leg) {
    const double slack = network.has_penalties ? 1 - int(doubt) * network.rounding : infinity;
    return !has_loop(network, walk, leg, [&](double without, double with, bool /*same_trail*/) {
        return without < infinity && (slack == infinity || without <= with * slack);
    });
}

Paths legal_routes(const Network &network, int start, int end) {
    Paths found;
    if (!network.is_restricted) {
        for (const Path &path : network.paths(start, end, infinity))
            found.push_back(network.path_of(path.arcs));
        return found;
    }
    // Nothing that follows can excuse a loop once the walk is as it would be without it.
    const auto is_settled = [](double without, double with, bool same_trail) {
        return same_trail && without <= with;
    };
    const std::vector<double> to_end = network.distances(end);
    std::vector<std::pair<Path, Trail>> pending{{{}, {start}}};
    for (std::size_t steps = 0; !pending.empty(); ++steps) {
        if (found.size() > max_paths || steps > 10 * max_paths)
            throw TooLarge{};
        const auto [path, before] = std::move(pending.back());
        pending.pop_back();
        for (const int arc : network.exits[before.vertex]) {
            Trail trail = before;
            if (network.step(trail, arc, false) + to_end[network.arcs[arc].to] == infinity ||
                trail.vertex == start)
                continue;
            Path longer = path;
            longer.arcs.push_back(arc);
            if (trail.vertex != end && !has_loop(network, Walk(longer), 0, is_settled))
                pending.emplace_back(std::move(longer), trail);
            else if (trail.vertex == end && needs_its_loops(network, Walk(longer), possibly))
                found.push_back(network.path_of(longer.arcs));
        }
    }
    sort_by_cost(found);
    return found;
}

std::vector<double> cheapest_costs(const Network &network, const std::vector<int> &waypoints) {
    std::vector<double> cheapest;
    TrailCosts arrivals{{{waypoints[0]}, 0}};
    for (std::size_t to = 1; to < waypoints.size(); ++to) {
        if (waypoints[to] != waypoints[to - 1])
            arrivals = spread(network, arrivals, true);
        std::erase_if(arrivals, [&](auto &entry) { return entry.first.vertex != waypoints[to]; });
        cheapest.push_back(infinity);
        for (const auto &[trail, cost] : arrivals)
            cheapest.back() = std::min(cheapest.back(), cost);
    }
    return cheapest;
}

// Under restrictions a way through the leg's start or end would leave a needless loop.
bool Shortcuts::are_absent(const Walk &walk, std::size_t leg, Doubt doubt) {
    const std::size_t size = walk.arcs.size();
    std::vector<Trail> trails{walk.before};
    trails[0].vertex = network_.arcs[walk.arcs[0]].from;
    std::vector<double> costs{0};
    for (std::size_t at = 0; at < size; ++at) {
        trails.push_back(trails.back());
        costs.push_back(costs.back() + travel(network_, walk, trails.back(), at, at + 1));
    }
    const double total = costs.back();
    const double reach = reach_ * (1 + 1e-14) - int(doubt) * network_.rounding * total;
    const double least_saving = network_.rounding * total * (doubt == surely ? 1e-4 : 10);
    const auto is_whole = [&](std::size_t at) {
        return is_stop(walk, at) || network_.roads[walk.arcs[at]].begin == 0;
    };
    for (std::size_t first = walk.stops[leg]; first < walk.stops[leg + 1]; ++first) {
        const std::pair source(trails[first], is_stop(walk, first));
        if (!ways_from_.contains(source))
            ways_from_[source] =
                spread(network_, {{source.first, 0}}, source.second,
                       network_.is_restricted ? std::array{start_, end_} : std::array{-1, -1});
        for (std::size_t last = first + 1;
             last <= walk.stops[leg + 1] && costs[last] - costs[first] <= reach; ++last) {
            if (!is_whole(first) || !is_whole(last))
                continue;
            const TrailCosts &ways = ways_from_[source];
            for (auto way = ways.lower_bound({trails[last].vertex});
                 way != ways.end() && way->first.vertex == trails[last].vertex; ++way) {
                Trail trail = way->first;
                if (costs[first] + way->second + travel(network_, walk, trail, last, size) <
                    total - least_saving)
                    return false;
            }
        }
    }
    return true;
}

} // namespace oracle
