#include "surcharges.hpp"

#include "through_roads.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <queue>

namespace importer {
namespace {

// In seconds. They keep alternatives out too, and allow for banned turns on the way round.
constexpr double signed_margin = 120;
constexpr double unsigned_margin = 30;
// A search stops at so many vertices. A way round that it has not found is longer than it got.
constexpr std::size_t most_settled = 4000;

constexpr double infinity = std::numeric_limits<double>::infinity();

using Surcharges = std::map<Arc, double>;

class Areas {
public:
    Areas(const Edges &edges, const Exits &exits, Through rule, Surcharges &surcharges)
        : edges_(edges), exits_(exits), surcharges_(surcharges),
          is_through_(find_through_vertices(edges, exits, rule)), is_in_area_(edges.size()),
          distances_(edges.vertex_count(), infinity) {}

    // Adds what the area that has this edge still needs, unless it has none or has been seen.
    void charge(Index edge) {
        if (is_in_area_[edge] || std::ranges::count(edges_[edge].access, Access::local) == 0)
            return;
        explore(edge);
        if (portals_.size() < 2 || std::ranges::all_of(entries_, [this](Arc entry) {
                return surcharges_.contains(entry);
            }))
            return;
        // The same at each entry, so that a trip into the area still takes the best.
        double most = 0;
        std::vector<Arc> charged;
        const double margin = is_signed_ ? signed_margin : unsigned_margin;
        for (const Arc entry : entries_)
            if (const std::optional<double> saving = greatest_saving(entry);
                saving && (*saving + margin > 1 || !is_charged_)) {
                most = std::max(most, (is_charged_ ? *saving : std::max(0.0, *saving)) + margin);
                charged.push_back(entry);
            }
        for (const Arc entry : charged)
            surcharges_[entry] += most;
    }

private:
    bool is_inner(Arc arc) const {
        const Access access = edges_.access(arc);
        return access == Access::local ||
               (access == Access::open &&
                !(is_through_[edges_.tail(arc)] && is_through_[edges_.head(arc)]));
    }
    double seconds(Arc arc) const {
        const auto found = is_charged_ ? surcharges_.find(arc) : surcharges_.end();
        return edges_.seconds(arc) + (found != surcharges_.end() ? found->second : 0);
    }

    void explore(Index first) {
        portals_.clear();
        entries_.clear();
        is_signed_ = is_charged_ = false;
        is_in_area_[first] = true;
        for (std::vector<Index> waiting{first}; !waiting.empty();) {
            const Index edge = waiting.back();
            waiting.pop_back();
            is_signed_ |= edges_[edge].is_signed_local;
            is_charged_ |= surcharges_.contains(2 * edge) || surcharges_.contains(2 * edge + 1);
            for (const Arc arc : {2 * edge, 2 * edge + 1}) {
                if (is_through_[edges_.tail(arc)]) {
                    portals_.push_back(edges_.tail(arc));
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
        std::ranges::sort(portals_);
        portals_.erase(std::unique(portals_.begin(), portals_.end()), portals_.end());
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
                    admits(arc) && distance + seconds(arc) < distances_[head]) {
                    queue.emplace(distances_[head] = distance + seconds(arc), head);
                    reached.push_back(head);
                }
        }
        for (const Vertex vertex : reached)
            distances_[vertex] = infinity;
        return radius;
    }

    // Nothing if no way through from there has a way round.
    std::optional<double> greatest_saving(Arc entry) {
        const Vertex portal = edges_.tail(entry);
        std::vector<std::pair<Vertex, double>> ways_through;
        search(
            portal,
            [&](Arc arc) {
                return arc == entry || (is_inner(arc) && !is_through_[edges_.tail(arc)]);
            },
            [&](Vertex vertex, double time) {
                if (vertex != portal && is_through_[vertex])
                    ways_through.emplace_back(vertex, time);
                return true;
            });
        std::optional<double> greatest;
        const auto note = [&](double saving) {
            // An ordinary one-way road between two large parts is its own way round.
            if (saving != 0 || edges_.access(entry) == Access::local)
                greatest = std::max(greatest.value_or(saving), saving);
        };
        const double radius = search(
            portal, [&](Arc arc) { return edges_.access(arc) == Access::open; },
            [&](Vertex vertex, double time) {
                std::erase_if(ways_through, [&](auto way) {
                    if (way.first == vertex)
                        note(time - way.second);
                    return way.first == vertex;
                });
                return !ways_through.empty();
            });
        if (radius < infinity)
            for (const auto &[exit, time] : ways_through)
                note(radius - time);
        return greatest;
    }

    const Edges &edges_;
    const Exits &exits_;
    Surcharges &surcharges_;
    std::vector<bool> is_through_; // by vertex
    std::vector<bool> is_in_area_; // by edge, of the areas so far
    std::vector<double> distances_;
    // Of the last area:
    std::vector<Vertex> portals_;
    std::vector<Arc> entries_;
    bool is_signed_ = false;
    bool is_charged_ = false; // somewhere, under an earlier rule
};

} // namespace

std::size_t add_surcharges(Edges &edges) {
    Surcharges surcharges;
    const Exits exits(edges);
    for (const Through rule : {Through::large_parts, Through::all_ordinary, Through::round_trips}) {
        Areas areas(edges, exits, rule, surcharges);
        for (Index edge = 0; edge < edges.size(); ++edge)
            areas.charge(edge);
    }
    for (const auto &[arc, seconds] : surcharges)
        edges.cut_stub(arc, seconds);
    return surcharges.size();
}

} // namespace importer
