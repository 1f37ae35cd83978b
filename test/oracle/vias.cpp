#include "vias.hpp"

#include <algorithm>
#include <utility>

namespace oracle {
namespace {

// Puts a vertex in the middle of each parallel edge but the cheapest. First halves keep their
// arcs' numbers; second halves come after all of them.
Network split_parallel_edges(const Network &network) {
    Network split = network;
    std::map<int, int> middle_of;
    for (std::size_t number = 0; number < network.arcs.size(); ++number) {
        const Arc &arc = network.arcs[number];
        if (std::none_of(network.arcs.begin(), network.arcs.end(), [&](const Arc &other) {
                return other.from == arc.from && other.to == arc.to &&
                       std::pair(other.cost, other.id) < std::pair(arc.cost, arc.id);
            }))
            continue;
        const auto [middle, is_new] = middle_of.try_emplace(arc.edge, split.vertex_count);
        split.vertex_count += is_new;
        split.arcs[number] = {arc.from, middle->second, arc.cost / 2, arc.id, arc.edge};
        split.arcs.push_back({middle->second, arc.to, arc.cost / 2, arc.id, arc.edge});
    }
    return split;
}

class ViaLister {
public:
    ViaLister(const Network &network, int start, int end)
        : network_(network), split_(split_parallel_edges(network)), start_(start), end_(end) {}

    std::vector<Via> list() const {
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
        return split_.paths(from, to, least + split_.rounding * (least + rest), banned);
    }

    Path join(Path first, const Path &second) const {
        first.arcs.insert(first.arcs.end(), second.arcs.begin(), second.arcs.end());
        return split_.path_of(first.arcs);
    }

    std::vector<int> vertices_but(const Path &path, int vertex) const {
        std::vector<int> vertices = split_.vertices_of(path);
        std::erase(vertices, vertex);
        return vertices;
    }

    void offer(Via &via, Path path) const {
        std::erase_if(path.arcs, [&](int arc) { return arc >= int(network_.arcs.size()); });
        if (!contains(via.choices, path))
            via.choices.push_back(network_.path_of(path.arcs));
    }

    Via through(int vertex, double to_end) const {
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
                else
                    repair(via, vertex, first, second);
        return via;
    }

    void repair(Via &via, int vertex, const Path &first, const Path &second) const {
        const Paths tails = shortest(vertex, end_, first.cost, vertices_but(first, vertex));
        const Paths heads = shortest(start_, vertex, second.cost, vertices_but(second, vertex));
        const double keeping_first = tails.empty() ? infinity : first.cost + tails[0].cost;
        const double keeping_second = heads.empty() ? infinity : heads[0].cost + second.cost;
        via.may_give_none |= tails.empty() && heads.empty();
        if (keeping_first <= keeping_second * (1 + split_.rounding))
            for (const Path &tail : tails)
                offer(via, join(first, tail));
        if (keeping_second < keeping_first * (1 + split_.rounding))
            for (const Path &head : heads)
                offer(via, join(head, second));
    }

    const Network &network_;
    Network split_;
    int start_, end_;
};

} // namespace

std::vector<Via> list_vias(const Network &network, int start, int end) {
    return ViaLister(network, start, end).list();
}

} // namespace oracle
