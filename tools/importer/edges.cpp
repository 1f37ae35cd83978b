#include "edges.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

namespace importer {
namespace {

constexpr double stub_metres = 1;

// From the centre of WGS 84's ellipsoid.
std::array<double, 3> position_of(Location location) {
    constexpr double equator_radius = 6378137;
    constexpr double eccentricity_squared = 6.69437999014e-3;
    const double lon = location.lon() * std::numbers::pi / 180;
    const double lat = location.lat() * std::numbers::pi / 180;
    const double normal =
        equator_radius / std::sqrt(1 - eccentricity_squared * std::sin(lat) * std::sin(lat));
    return {normal * std::cos(lat) * std::cos(lon), normal * std::cos(lat) * std::sin(lon),
            normal * (1 - eccentricity_squared) * std::sin(lat)};
}

// The arcs over the chords, which agree with PostGIS's geodesics to a millimetre in 40 km.
double metres_along(std::span<const Location> line) {
    constexpr double diameter = 2 * 6371008.8;
    double sum = 0;
    std::array<double, 3> last = position_of(line[0]);
    for (const Location location : line.subspan(1)) {
        const std::array<double, 3> next = position_of(location);
        const double chord = std::hypot(next[0] - last[0], next[1] - last[1], next[2] - last[2]);
        sum += diameter * std::asin(std::min(1.0, chord / diameter));
        last = next;
    }
    return sum;
}

// How many segments meet at each node, as far as a byte counts.
std::vector<std::uint8_t> count_segments(const Extract &extract) {
    std::vector<std::uint8_t> counts(extract.node_ids.size());
    for (const Road &road : extract.roads) {
        const std::span<const Index> nodes = extract.nodes_of(road);
        for (std::size_t at = 1; at < nodes.size(); ++at)
            if (extract.locations[nodes[at - 1]].is_valid() &&
                extract.locations[nodes[at]].is_valid())
                for (const Index end : {nodes[at - 1], nodes[at]})
                    counts[end] += counts[end] < UINT8_MAX ? 1 : 0;
    }
    return counts;
}

} // namespace

Edges::Edges(const Extract &extract) : extract_(extract) {
    const std::vector<std::uint8_t> segments = count_segments(extract);
    std::vector<Vertex> vertices(segments.size(), none);
    for (Index road = 0; road < extract.roads.size(); ++road)
        cut_road(road, segments, vertices);
    mark_gated_edges();
    time_crossings();
}

void Edges::cut_road(Index number, std::span<const std::uint8_t> segments,
                     std::vector<Vertex> &vertices) {
    const Road &road = extract_.roads[number];
    const auto node_of = [&](Index position) { return extract_.way_nodes[position]; };
    const auto has = [&](Index position) {
        return position < road.first + road.count &&
               extract_.locations[node_of(position)].is_valid();
    };
    const auto vertex_of = [&](Index node) {
        if (vertices[node] == none || extract_.node_access[node] == Access::closed) {
            vertices[node] = Vertex(nodes_.size());
            nodes_.push_back(node);
        }
        return vertices[node];
    };

    for (Index first = road.first, last = 0; first < road.first + road.count; first = last) {
        last = first + 1;
        if (!has(first) || !has(last))
            continue;
        while (has(last + 1) && segments[node_of(last)] == 2 &&
               extract_.node_access[node_of(last)] != Access::closed)
            ++last;
        Edge edge{0,
                  number,
                  first,
                  last,
                  {vertex_of(node_of(first)), vertex_of(node_of(last))},
                  {},
                  0,
                  road.rules.access,
                  {},
                  road.rules.is_signed_local};
        edges_.push_back(edge);
        measure(Index(edges_.size() - 1));
        // A node that is mapped twice is no place to turn round.
        if (edges_.back().metres == 0 && edge.ends[0] == edge.ends[1])
            edges_.pop_back();
    }
}

// A gate for customers makes its road local. On a junction, it is taken for that of the lesser
// road.
void Edges::mark_gated_edges() {
    std::map<Index, std::vector<Edge *>> at_gates;
    for (Edge &edge : edges_)
        for (Index at = edge.first; at <= edge.last; ++at)
            if (const Index node = extract_.way_nodes[at];
                extract_.node_access[node] == Access::local &&
                std::ranges::max(edge.access) != Access::closed)
                at_gates[node].push_back(&edge);
    const auto speed_of = [this](const Edge *edge) {
        return extract_.roads[edge->road].rules.kind().speed;
    };
    for (const auto &[node, edges] : at_gates)
        for (Edge *edge : edges)
            if (speed_of(edge) == speed_of(std::ranges::min(edges, {}, speed_of))) {
                edge->is_signed_local = true;
                for (Access &access : edge->access)
                    access = std::min(access, Access::local);
            }
}

// A way's own duration comes before that of its relation.
void Edges::time_crossings() {
    const auto spread = [this](std::span<const Id> ways, double duration) {
        std::vector<Edge *> crossing;
        double metres = 0;
        for (const Id way : ways) {
            if (std::ranges::binary_search(extract_.cut_ways, way) ||
                extract_.find_road(way) == none)
                return;
            const auto first =
                std::ranges::lower_bound(edges_, extract_.find_road(way), {}, &Edge::road);
            for (auto edge = first; edge != edges_.end() && extract_.roads[edge->road].id == way;
                 ++edge)
                metres += crossing.emplace_back(&*edge)->metres;
        }
        for (Edge *edge : crossing)
            edge->crossing_speed = float(metres / duration);
    };
    for (const Ferry &ferry : extract_.ferries)
        if (ferry.duration > 0)
            spread(ferry.ways, ferry.duration);
    for (const Road &road : extract_.roads)
        if (road.rules.duration > 0)
            spread({&road.id, 1}, road.rules.duration);
}

double Edges::seconds(Arc arc) const {
    const Edge &edge = edges_[arc / 2];
    const double speed =
        edge.crossing_speed > 0 ? edge.crossing_speed : road(arc / 2).rules.speed[arc % 2] / 3.6;
    return edge.metres / speed + (edge.tips[arc % 2] == Tip::stub ? edge.surcharge : 0);
}

// Of the stub at an edge's first node (forward) or at its last, whether it has one or not.
Location Edges::stub_end(const Edge &edge, Direction direction) const {
    const Index outer = direction == forward ? edge.first : edge.last;
    const Location from = extract_.locations[extract_.way_nodes[outer]];
    const Location to =
        extract_.locations[extract_.way_nodes[direction == forward ? outer + 1 : outer - 1]];
    const double share =
        stub_metres / std::max(3 * stub_metres, metres_along(std::array{from, to}));
    const double east = std::remainder(double(to.x) - from.x, 360e7);
    return {std::int32_t(std::lround(std::remainder(from.x + share * east, 360e7))),
            std::int32_t(std::lround(from.y + share * (double(to.y) - from.y)))};
}

void Edges::trace(Index number, std::vector<Location> &line) const {
    const Edge &edge = edges_[number];
    line.clear();
    for (Index at = edge.first; at <= edge.last; ++at)
        line.push_back(extract_.locations[extract_.way_nodes[at]]);
    for (const Direction direction : both_directions)
        if (edge.tips[direction] != Tip::whole) {
            const bool is_at_front =
                (direction == forward) == (edge.tips[direction] == Tip::without_stub);
            (is_at_front ? line.front() : line.back()) = stub_end(edge, direction);
        }
}

void Edges::measure(Index edge) {
    trace(edge, line_);
    edges_[edge].metres = metres_along(line_);
}

void Edges::cut_stub(Arc arc, double surcharge) {
    const auto direction = Direction(arc % 2);
    Edge &rest = edges_[arc / 2];
    Edge stub = rest;
    (direction == forward ? stub.last : stub.first) =
        direction == forward ? rest.first + 1 : rest.last - 1;
    stub.tips = {};
    stub.tips[direction] = Tip::stub;
    stub.surcharge = float(surcharge);
    rest.tips[direction] = Tip::without_stub;
    rest.ends[direction] = stub.ends[1 - direction] = Vertex(nodes_.size());
    nodes_.push_back(none);
    edges_.push_back(stub);
    measure(arc / 2);
    measure(Index(edges_.size() - 1));
}

Exits::Exits(const Edges &edges) : first_(edges.vertex_count() + 1), arcs_(2 * edges.size()) {
    for (Arc arc = 0; arc < arcs_.size(); ++arc)
        ++first_[edges.tail(arc)];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (auto arc = Arc(arcs_.size()); arc-- > 0;)
        arcs_[--first_[edges.tail(arc)]] = arc;
}

} // namespace importer
