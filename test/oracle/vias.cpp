#include "vias.hpp"

#include "walks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace oracle {
namespace {

// The graph whose vertices are the vias.
struct ViaGraph : Graph {
    void add(Arc arc, int origin) {
        arcs.push_back(arc);
        origins.push_back(origin);
    }

    int start = 0, end = 1;
    std::vector<int> origins; // for each arc, the network's that it stands for, or -1
};

// Puts a vertex in the middle of each parallel edge but the cheapest. A piece of an edge has one
// for each direction.
ViaGraph split_parallel_edges(const Network &network, int start, int end) {
    ViaGraph split{{network.vertex_count, {}}, start, end, {}};
    std::map<int, int> middle_of;
    const auto rank = [&](int arc) {
        return std::tuple(network.arcs[arc].cost, network.roads[arc].id, arc);
    };
    for (int number = 0; number < int(network.arcs.size()); ++number) {
        const Arc &arc = network.arcs[number];
        if (std::ranges::none_of(network.exits[arc.from], [&](int other) {
                return network.arcs[other].to == arc.to && rank(other) < rank(number);
            })) {
            split.add(arc, number);
            continue;
        }
        const Road &road = network.roads[number];
        const bool is_piece = road.begin > 0 || road.end < 1;
        const auto [middle, is_new] =
            middle_of.try_emplace(is_piece ? ~number : road.edge, split.vertex_count);
        split.vertex_count += is_new;
        split.add({arc.from, middle->second, arc.cost / 2}, number);
        split.add({middle->second, arc.to, arc.cost / 2}, -1);
    }
    return split;
}

// A vertex for each trail. No route comes back to the start, or goes on from the end.
ViaGraph link_trails(const Network &network, int start, int end) {
    ViaGraph graph;
    std::vector<Trail> trails{{start}, {end}};
    for (int from = 0; from < int(trails.size()); from += from == 0 ? 2 : 1) {
        if (trails[from].vertex == end) {
            graph.add({from, graph.end, 0}, -1);
            continue;
        }
        for (const int arc : network.exits[trails[from].vertex]) {
            Trail trail = trails[from];
            const double cost = network.step(trail, arc, false);
            if (cost == infinity || trail.vertex == start)
                continue;
            const auto to = int(std::ranges::find(trails, trail) - trails.begin());
            if (to == int(trails.size()))
                trails.push_back(trail);
            graph.add({from, to, cost}, arc);
        }
    }
    graph.vertex_count = int(trails.size());
    return graph;
}

class ViaLister {
public:
    ViaLister(const Network &network, int start, int end, double local_optimality)
        : network_(network),
          split_((network.is_restricted ? link_trails : split_parallel_edges)(network, start, end)),
          start_(split_.start), end_(split_.end), is_natural_(local_optimality > 0),
          shortcuts_(network, start, end, local_optimality * split_.distances(end_)[start_]) {}

    std::vector<Via> list() {
        std::vector<Via> vias(1);
        for (const Path &path : shortest(start_, end_, 0))
            offer(vias[0], path);
        const std::vector<double> to_end = split_.distances(end_);
        for (int vertex = 0; vertex < split_.vertex_count; ++vertex)
            if (vertex != start_ && vertex != end_ && to_end[vertex] < infinity)
                vias.push_back(through(vertex, to_end[vertex]));
        return vias;
    }

private:
    // All that tie for the shortest, as part of a route whose other part costs `rest`.
    Paths shortest(int from, int to, double rest, const std::vector<int> &banned = {}) const {
        const double least = split_.distances(to, banned)[from];
        if (least == infinity)
            return {};
        return split_.paths(from, to, least + network_.rounding * (least + rest), banned);
    }

    static Path join(Path first, const Path &second) {
        first.arcs.insert(first.arcs.end(), second.arcs.begin(), second.arcs.end());
        return first;
    }

    std::vector<int> vertices_but(const Path &path, int vertex) const {
        std::vector<int> vertices = split_.vertices_of(path);
        std::erase(vertices, vertex);
        return vertices;
    }

    void offer(Via &via, const Path &among_vias) {
        std::vector<int> arcs;
        for (const int arc : among_vias.arcs)
            if (split_.origins[arc] >= 0)
                arcs.push_back(split_.origins[arc]);
        const Path path = network_.path_of(arcs);
        if (contains(via.choices, path))
            return;
        const bool is_sure = qualifies(path, surely);
        via.may_give_none |= !is_sure;
        if (is_sure || qualifies(path, possibly))
            via.choices.push_back(path);
    }

    bool qualifies(const Path &path, Doubt doubt) {
        return (!network_.is_restricted || needs_its_loops(network_, Walk(path), doubt)) &&
               (!is_natural_ || shortcuts_.are_absent(Walk(path), 0, doubt));
    }

    Via through(int vertex, double to_end) {
        Via via;
        const Paths firsts = shortest(start_, vertex, to_end);
        if (firsts.empty())
            return {{}, true};
        const Paths seconds = shortest(vertex, end_, firsts[0].cost);
        if (firsts.size() * seconds.size() > 200)
            throw TooLarge{};
        for (const Path &first : firsts)
            for (const Path &second : seconds)
                if (const Path whole = join(first, second); split_.is_simple(whole))
                    offer(via, whole);
                else if (is_natural_)
                    via.may_give_none = true;
                else
                    repair(via, vertex, first, second);
        return via;
    }

    void repair(Via &via, int vertex, const Path &first, const Path &second) {
        const Paths tails = shortest(vertex, end_, first.cost, vertices_but(first, vertex));
        const Paths heads = shortest(start_, vertex, second.cost, vertices_but(second, vertex));
        const double keeping_first = tails.empty() ? infinity : first.cost + tails[0].cost;
        const double keeping_second = heads.empty() ? infinity : heads[0].cost + second.cost;
        via.may_give_none |= tails.empty() && heads.empty();
        if (keeping_first <= keeping_second * (1 + network_.rounding))
            for (const Path &tail : tails)
                offer(via, join(first, tail));
        if (keeping_second < keeping_first * (1 + network_.rounding))
            for (const Path &head : heads)
                offer(via, join(head, second));
    }

    const Network &network_;
    ViaGraph split_;
    int start_, end_;
    bool is_natural_;
    Shortcuts shortcuts_;
};

} // namespace

std::vector<Via> list_vias(const Network &network, int start, int end, double local_optimality) {
    return ViaLister(network, start, end, local_optimality).list();
}

} // namespace oracle
