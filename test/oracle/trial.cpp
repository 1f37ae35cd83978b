#include "trial.hpp"

#include "stops.hpp"

#include <algorithm>
#include <cmath>

namespace oracle {

Trial::Trial(const Case &asked, const Answer &given)
    : input(asked), query(asked.query), answer(given),
      network(asked), rules{network, query, infinity} {
    for (const std::int64_t id : query.waypoints())
        waypoints.push_back(network.vertex_of.contains(id) ? network.vertex_of.at(id) : -1);
    if (std::ranges::count(waypoints, -1) == 0) {
        const std::vector<double> cheapest = cheapest_costs(network, waypoints);
        rules.shortest = cheapest.back();
        check_failed_leg(cheapest);
    } else if (query.k > 0) {
        claim(answer.failed_leg >= 0 && std::min(waypoints.at(answer.failed_leg),
                                                 waypoints.at(answer.failed_leg + 1)) == -1,
              "an unknown vertex fails its leg");
    }
    waypoints.erase(std::unique(waypoints.begin(), waypoints.end()), waypoints.end());
    const bool routable = waypoints.size() > 1 && rules.shortest < infinity && query.k > 0;
    claim(answer.routes.empty() != routable, "there are routes just when one exists");
    paths = trace(answer);
}

void Trial::check_failed_leg(const std::vector<double> &cheapest) const {
    const auto failed = std::ranges::find(cheapest, infinity);
    claim(answer.failed_leg ==
              (failed == cheapest.end() || query.k == 0 ? -1 : failed - cheapest.begin()),
          "the first leg without a route is named");
}

void Trial::check_validity() const {
    claim(paths.size() <= std::size_t(query.k), "there are at most k routes");
    claim(answer.status != KDSP_TIME_LIMIT || query.step_limit > 0 || query.time_limit > 0,
          "only a limit ends a search early");
    claim(answer.gap >= 0 && (answer.status != KDSP_FINISHED || answer.gap == 0),
          "the gap is 0 when finished, and never negative");
    for (std::size_t i = 0; i < paths.size(); ++i) {
        const Route &route = answer.routes[i];
        const Path &path = paths[i];
        claim(close(route.cost, path.cost), "a route costs the sum of its edges");
        claim(close(route.stretch, rules.stretch(path)), "stretch is right");
        claim(std::abs(route.max_similarity - rules.max_similarity(path, paths)) < 1e-9,
              "max_similarity is right");
        claim(!query.wants_path_size || close(route.path_size, rules.path_size(path, paths)),
              "path_size is right");
        claim(rules.short_enough(path, possibly), "routes keep to max_stretch");
        for (std::size_t j = 0; j < i; ++j) {
            claim(answer.routes[j].cost <= route.cost, "routes come by rising cost");
            claim(paths[j] != path, "no route comes twice");
            claim(query.fill || rules.dissimilar(paths[j], path, possibly),
                  "routes are dissimilar");
        }
    }
    check_legs(*this);
}

Paths Trial::trace(const Answer &other) const {
    Paths traced;
    for (const Route &route : other.routes)
        traced.push_back(trace(route));
    return traced;
}

Path Trial::trace(const Route &route) const {
    std::vector<int> numbers;
    Trail trail{};
    for (std::size_t i = 0; i < route.edges.size(); ++i) {
        const Passage passage =
            route.passages.empty() ? Passage{route.nodes[i], false, 0, 1} : route.passages[i];
        const std::size_t known = numbers.size();
        double cost = 0;
        for (const Road &road : network.roads) {
            if (road.id != route.edges[i] ||
                road.nodes != std::array{passage.tail, route.nodes[i + 1]} ||
                (!route.passages.empty() && road.is_reversed != passage.is_reversed) ||
                road.begin < passage.from - 1e-9 || road.end > passage.to + 1e-9)
                continue;
            const auto arc = int(&road - network.roads.data());
            claim(numbers.empty() || network.arcs[arc].from == trail.vertex, "steps join");
            numbers.push_back(arc);
            cost += network.step(trail, arc, true);
        }
        claim(cost < infinity, "no route holds a banned sequence");
        claim(numbers.size() > known &&
                  (input.points.empty() && !network.has_penalties ? cost == route.costs[i]
                                                                  : close(cost, route.costs[i])),
              "each step is an open edge at its cost");
    }
    return network.path_of(numbers);
}

} // namespace oracle
