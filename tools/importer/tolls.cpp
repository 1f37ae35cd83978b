#include "tolls.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <queue>

namespace importer {
namespace {

// In seconds. They keep alternatives out too, and allow for banned turns on the way round.
constexpr double signed_margin = 120;
constexpr double unsigned_margin = 30;
// Ordinary roads are through roads if so many edges of them hang together, or no more do nearby.
constexpr Index many_edges = 1000;
// A search stops at so many vertices. A way round that it has not found is longer than it got.
constexpr std::size_t most_settled = 4000;

constexpr double infinity = std::numeric_limits<double>::infinity();

// The connected parts of some edges, by union and find.
class Parts {
public:
    Parts(const Edges &edges, Access least)
        : parents_(edges.vertex_count()), sizes_(parents_.size()) {
        std::iota(parents_.begin(), parents_.end(), 0);
        for (Index edge = 0; edge < edges.size(); ++edge) {
            if (std::ranges::max(edges[edge].access) < least)
                continue;
            Vertex large = of(edges[edge].ends[0]);
            Vertex small = of(edges[edge].ends[1]);
            if (sizes_[large] < sizes_[small])
                std::swap(large, small);
            sizes_[large] += 1 + (small != large ? sizes_[small] : 0);
            parents_[small] = large;
        }
    }

    Vertex of(Vertex vertex) {
        while (parents_[vertex] != vertex)
            vertex = parents_[vertex] = parents_[parents_[vertex]];
        return vertex;
    }
    // In edges.
    Index size(Vertex vertex) { return sizes_[of(vertex)]; }

private:
    std::vector<Vertex> parents_;
    std::vector<Index> sizes_;
};

std::vector<bool> find_through_vertices(const Edges &edges) {
    Parts usable(edges, Access::local);
    Parts ordinary(edges, Access::open);
    std::vector<Index> enough(edges.vertex_count(), 1);
    for (Vertex vertex = 0; vertex < enough.size(); ++vertex) {
        Index &size = enough[usable.of(vertex)];
        size = std::max(size, std::min(ordinary.size(vertex), many_edges));
    }
    std::vector<bool> is_through(enough.size());
    for (Vertex vertex = 0; vertex < enough.size(); ++vertex)
        is_through[vertex] = ordinary.size(vertex) >= enough[usable.of(vertex)];
    return is_through;
}

class Areas {
public:
    struct Toll {
        Arc arc;
        double seconds;
    };

    explicit Areas(const Edges &edges)
        : edges_(edges), is_through_(find_through_vertices(edges)), exits_(edges),
          is_in_area_(edges.size()), distances_(edges.vertex_count(), infinity) {}

    // Adds those of the area that has this edge, unless it has none or has been seen.
    bool add_tolls(Index edge, std::vector<Toll> &tolls) {
        if (is_in_area_[edge] || !(is_inner(2 * edge) || is_inner(2 * edge + 1)))
            return false;
        explore(edge);
        const std::optional<double> saving = gates_.size() > 1 ? greatest_saving() : std::nullopt;
        if (!saving)
            return false;
        for (const Arc entry : entries_)
            tolls.push_back(
                {entry, std::max(0.0, *saving) + (is_signed_ ? signed_margin : unsigned_margin)});
        return true;
    }

private:
    bool is_inner(Arc arc) const {
        const Access access = edges_.access(arc);
        return access == Access::local ||
               (access == Access::open && !is_through_[edges_.tail(arc)]);
    }

    void explore(Index first) {
        gates_.clear();
        entries_.clear();
        is_signed_ = false;
        is_in_area_[first] = true;
        for (std::vector<Index> waiting{first}; !waiting.empty();) {
            const Index edge = waiting.back();
            waiting.pop_back();
            is_signed_ |= edges_.road(edge).rules.is_signed_local;
            for (const Arc arc : {2 * edge, 2 * edge + 1}) {
                if (is_through_[edges_.tail(arc)]) {
                    gates_.push_back(edges_.tail(arc));
                    if (is_inner(arc))
                        entries_.push_back(arc);
                    continue;
                }
                for (const Arc next : exits_.of(edges_.tail(arc)))
                    if (!is_in_area_[next / 2] && (is_inner(next) || is_inner(next ^ 1))) {
                        is_in_area_[next / 2] = true;
                        waiting.push_back(next / 2);
                    }
            }
        }
        std::ranges::sort(gates_);
        gates_.erase(std::unique(gates_.begin(), gates_.end()), gates_.end());
    }

    // Dijkstra's search, which `visit(vertex, seconds)` ends by returning false. Returns how far it
    // got, or infinity if it reached all that it can.
    template <class Admits, class Visit>
    double search(Vertex root, Admits admits, Visit visit) {
        using Entry = std::pair<double, Vertex>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        std::vector<Vertex> reached{root};
        double radius = infinity;
        queue.emplace(distances_[root] = 0, root);
        for (std::size_t settled = 0; !queue.empty() && radius == infinity;) {
            const auto [distance, vertex] = queue.top();
            queue.pop();
            if (distance > distances_[vertex])
                continue;
            if (!visit(vertex, distance) || ++settled == most_settled)
                radius = distance;
            for (const Arc arc : exits_.of(vertex))
                if (const Vertex head = edges_.head(arc);
                    admits(arc) && distance + edges_.seconds(arc) < distances_[head]) {
                    queue.emplace(distances_[head] = distance + edges_.seconds(arc), head);
                    reached.push_back(head);
                }
        }
        for (const Vertex vertex : reached)
            distances_[vertex] = infinity;
        return radius;
    }

    // Nothing if no way through has a way round.
    std::optional<double> greatest_saving() {
        std::optional<double> greatest;
        const auto note = [&](double saving) {
            greatest = std::max(greatest.value_or(saving), saving);
        };
        for (const Arc entry : entries_) {
            const Vertex gate = edges_.tail(entry);
            std::vector<std::pair<Vertex, double>> ways_through;
            search(
                gate,
                [&](Arc arc) {
                    return arc == entry || (is_inner(arc) && !is_through_[edges_.tail(arc)]);
                },
                [&](Vertex vertex, double seconds) {
                    if (vertex != gate && is_through_[vertex])
                        ways_through.emplace_back(vertex, seconds);
                    return true;
                });
            const double radius = search(
                gate, [&](Arc arc) { return edges_.access(arc) == Access::open; },
                [&](Vertex vertex, double seconds) {
                    std::erase_if(ways_through, [&](auto way) {
                        if (way.first == vertex)
                            note(seconds - way.second);
                        return way.first == vertex;
                    });
                    return !ways_through.empty();
                });
            if (radius < infinity)
                for (const auto &[exit, seconds] : ways_through)
                    note(radius - seconds);
        }
        return greatest;
    }

    const Edges &edges_;
    std::vector<bool> is_through_; // by vertex
    Exits exits_;
    std::vector<bool> is_in_area_; // by edge, of the areas so far
    std::vector<double> distances_;
    // Of the last area:
    std::vector<Vertex> gates_;
    std::vector<Arc> entries_;
    bool is_signed_ = false;
};

} // namespace

std::size_t charge_tolls(Edges &edges) {
    std::vector<Areas::Toll> tolls;
    std::size_t count = 0;
    Areas areas(edges);
    for (Index edge = 0; edge < edges.size(); ++edge)
        count += areas.add_tolls(edge, tolls) ? 1 : 0;
    for (const auto [arc, seconds] : tolls)
        edges.cut_stub(arc, seconds);
    return count;
}

} // namespace importer
