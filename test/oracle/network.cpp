#include "network.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace oracle {
namespace {

constexpr std::size_t max_paths = 400;

double open_cost(double cost) {
    return cost < 0 ? infinity : cost;
}

} // namespace

bool contains(const Paths &paths, const Path &path) {
    return std::find(paths.begin(), paths.end(), path) != paths.end();
}

Network::Network(const Case &input) {
    const auto number = [&](std::int64_t id) {
        return vertex_of.try_emplace(id, int(vertex_of.size())).first->second;
    };
    std::map<std::tuple<int, int, std::int64_t>, std::array<double, 2>> edges;
    for (const KdspEdge &row : input.rows) {
        const int source = number(row.source);
        const int target = number(row.target);
        if (source == target)
            continue;
        const std::tuple key{std::min(source, target), std::max(source, target), row.id};
        auto &costs = edges.try_emplace(key, std::array{infinity, infinity}).first->second;
        const bool turned = source > target;
        costs[turned] = std::min(costs[turned], open_cost(row.cost));
        costs[!turned] = std::min(costs[!turned], open_cost(row.reverse_cost));
    }
    vertex_count = int(vertex_of.size());
    for (auto &[key, costs] : edges) {
        const auto [low, high, id] = key;
        if (!input.directed)
            costs.fill(std::min(costs[0], costs[1]));
        if (costs[0] < infinity)
            arcs.push_back({low, high, costs[0], id, edge_count});
        if (costs[1] < infinity)
            arcs.push_back({high, low, costs[1], id, edge_count});
        edge_count += std::min(costs[0], costs[1]) < infinity;
    }
    double sum = 0;
    for (const Arc &arc : arcs)
        sum += arc.cost;
    for (const Arc &arc : arcs) {
        has_negligible_cost |= arc.cost <= 1e-14 * sum;
        if (arc.cost != std::floor(arc.cost))
            rounding = 1e-9;
    }
}

std::vector<double> Network::distances(int to, const std::vector<int> &banned) const {
    std::vector<char> open(vertex_count, 1);
    for (const int vertex : banned)
        open[vertex] = 0;
    std::vector<double> distance(vertex_count, infinity);
    distance[to] = open[to] ? 0 : infinity;
    for (bool changed = true; changed;) {
        changed = false;
        for (const Arc &arc : arcs)
            if (open[arc.from] && arc.cost + distance[arc.to] < distance[arc.from]) {
                distance[arc.from] = arc.cost + distance[arc.to];
                changed = true;
            }
    }
    return distance;
}

Paths Network::paths(int from, int to, double limit, const std::vector<int> &banned) const {
    const std::vector<double> distance = distances(to, banned);
    Paths found;
    Paths pending(distance[from] < infinity ? 1 : 0);
    for (std::size_t steps = 0; !pending.empty(); ++steps) {
        if (found.size() > max_paths || steps > 50 * max_paths)
            throw TooLarge{};
        const Path path = std::move(pending.back());
        pending.pop_back();
        const int at = path.arcs.empty() ? from : arcs[path.arcs.back()].to;
        if (at == to) {
            found.push_back(path);
            continue;
        }
        for (const Arc &arc : arcs) {
            if (arc.from != at || distance[arc.to] == infinity ||
                path.cost + arc.cost + distance[arc.to] > limit ||
                std::any_of(path.arcs.begin(), path.arcs.end(),
                            [&](int earlier) { return arcs[earlier].from == arc.to; }))
                continue;
            pending.push_back({path.cost + arc.cost, path.arcs});
            pending.back().arcs.push_back(int(&arc - arcs.data()));
        }
    }
    std::sort(found.begin(), found.end(),
              [](const Path &a, const Path &b) { return a.cost < b.cost; });
    return found;
}

Path Network::path_of(std::vector<int> numbers) const {
    double cost = 0;
    for (const int arc : numbers)
        cost += arcs[arc].cost;
    return {cost, std::move(numbers)};
}

std::vector<int> Network::vertices_of(const Path &path) const {
    std::vector<int> vertices{arcs[path.arcs.at(0)].from};
    for (const int arc : path.arcs)
        vertices.push_back(arcs[arc].to);
    return vertices;
}

bool Network::is_simple(const Path &path) const {
    std::vector<int> vertices = vertices_of(path);
    std::sort(vertices.begin(), vertices.end());
    return std::adjacent_find(vertices.begin(), vertices.end()) == vertices.end();
}

} // namespace oracle
