#include "through_roads.hpp"

#include <algorithm>

namespace importer {
namespace {

constexpr Index many_vertices = 1000;

// By vertex, the first of these roots that reaches it. No search enters what another has reached.
template <class Admits>
std::vector<Vertex> find_parts(const Edges &edges, const Exits &exits,
                               std::span<const Vertex> roots, Admits admits) {
    std::vector<Vertex> parts(edges.vertex_count(), none);
    std::vector<Vertex> waiting;
    for (Vertex number = 0; number < parts.size(); ++number) {
        const Vertex root = roots.empty() ? number : roots[number];
        if (parts[root] == none)
            waiting.push_back(parts[root] = root);
        while (!waiting.empty()) {
            const Vertex vertex = waiting.back();
            waiting.pop_back();
            for (const Arc arc : exits.of(vertex))
                if (parts[edges.head(arc)] == none && admits(arc)) {
                    parts[edges.head(arc)] = root;
                    waiting.push_back(edges.head(arc));
                }
        }
    }
    return parts;
}

std::vector<Vertex> connected_parts(const Edges &edges, const Exits &exits, Access least) {
    return find_parts(edges, exits, {},
                      [&](Arc arc) { return std::ranges::max(edges[arc / 2].access) >= least; });
}

// Of the ordinary roads, by Kosaraju's two searches.
std::vector<Vertex> strongly_connected_parts(const Edges &edges, const Exits &exits) {
    std::vector<Vertex> finished;
    std::vector<bool> is_seen(edges.vertex_count());
    std::vector<std::pair<Vertex, Index>> path; // each with how many of its exits are done
    for (Vertex root = 0; root < is_seen.size(); ++root) {
        if (!is_seen[root])
            path.emplace_back(root, 0);
        while (!path.empty()) {
            auto &[vertex, done] = path.back();
            is_seen[vertex] = true;
            if (done == exits.of(vertex).size()) {
                finished.push_back(vertex);
                path.pop_back();
            } else if (const Arc arc = exits.of(vertex)[done++];
                       edges.access(arc) == Access::open && !is_seen[edges.head(arc)]) {
                path.emplace_back(edges.head(arc), 0);
            }
        }
    }
    std::ranges::reverse(finished);
    return find_parts(edges, exits, finished,
                      [&](Arc arc) { return edges.access(arc ^ 1) == Access::open; });
}

} // namespace

std::vector<bool> find_through_vertices(const Edges &edges, const Exits &exits, Through rule) {
    const std::vector<Vertex> ordinary = rule == Through::round_trips
                                             ? strongly_connected_parts(edges, exits)
                                             : connected_parts(edges, exits, Access::open);
    std::vector<Index> sizes(ordinary.size());
    for (const Vertex part : ordinary)
        ++sizes[part];
    const std::vector<Vertex> usable = connected_parts(edges, exits, Access::local);
    std::vector<Index> enough(usable.size(), 2);
    for (Vertex vertex = 0; rule != Through::all_ordinary && vertex < usable.size(); ++vertex)
        enough[usable[vertex]] =
            std::max(enough[usable[vertex]], std::min(sizes[ordinary[vertex]], many_vertices));
    std::vector<bool> is_through(usable.size());
    for (Vertex vertex = 0; vertex < usable.size(); ++vertex)
        is_through[vertex] = sizes[ordinary[vertex]] >= enough[usable[vertex]];
    return is_through;
}

} // namespace importer
