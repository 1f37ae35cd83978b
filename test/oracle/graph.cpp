#include "graph.hpp"

#include <algorithm>

namespace oracle {

bool contains(const Paths &paths, const Path &path) {
    return std::find(paths.begin(), paths.end(), path) != paths.end();
}

void sort_by_cost(Paths &paths) {
    std::sort(paths.begin(), paths.end(),
              [](const Path &a, const Path &b) { return a.cost < b.cost; });
}

std::vector<double> Graph::distances(int to, const std::vector<int> &banned) const {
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

Paths Graph::paths(int from, int to, double limit, const std::vector<int> &banned) const {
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
    sort_by_cost(found);
    return found;
}

std::vector<int> Graph::vertices_of(const Path &path) const {
    std::vector<int> vertices{arcs[path.arcs.at(0)].from};
    for (const int arc : path.arcs)
        vertices.push_back(arcs[arc].to);
    return vertices;
}

bool Graph::is_simple(const Path &path) const {
    std::vector<int> vertices = vertices_of(path);
    std::sort(vertices.begin(), vertices.end());
    return std::adjacent_find(vertices.begin(), vertices.end()) == vertices.end();
}

} // namespace oracle
