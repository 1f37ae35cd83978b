#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

namespace oracle {
namespace {

double open_cost(double cost) {
    return cost < 0 ? infinity : cost;
}

bool ends_with(const Ids &ids, const Ids &end) {
    return ids.size() >= end.size() && std::equal(end.rbegin(), end.rend(), ids.rbegin());
}

// The points on a road, as shares along it with their ids.
std::map<double, std::int64_t> points_on(const Case &input, const Road &road) {
    std::map<double, std::int64_t> found;
    for (const Point &point : input.points) {
        const KdspEdge &row = input.rows[point.row];
        const bool is_reversed = road.is_reversed != (row.source > row.target);
        if (row.id == road.id &&
            std::minmax(row.source, row.target) == std::minmax(road.nodes[0], road.nodes[1]))
            found[is_reversed ? 1 - point.share : point.share] = point.vid;
    }
    return found;
}

} // namespace

Network::Network(const Case &input) {
    merge_rows(input);
    std::vector<Restriction> restrictions;
    for (const auto &[path, cost] : input.restrictions) {
        if (!can_travel(path))
            ++ignored_restrictions;
        else if (cost != 0)
            restrictions.push_back({path, open_cost(cost)});
    }
    is_restricted = !restrictions.empty();
    split_edges(input);
    tabulate(restrictions);

    double sum = 0;
    std::vector<double> amounts = key_weights;
    for (const Arc &arc : arcs)
        amounts.push_back(arc.cost);
    for (const Restriction &one : restrictions) {
        const bool is_banned = std::ranges::any_of(restrictions, [&](const Restriction &other) {
            return other.path == one.path && other.cost == infinity;
        });
        has_penalties |= !is_banned;
        amounts.push_back(is_banned ? 0 : one.cost);
    }
    for (const double amount : amounts) {
        sum += amount;
        if (16 * amount != std::floor(16 * amount))
            rounding = 1e-9;
    }
    exits.resize(vertex_count);
    for (const Arc &arc : arcs) {
        has_negligible_cost |= arc.cost <= 1e-14 * sum;
        exits[arc.from].push_back(int(&arc - arcs.data()));
    }
}

void Network::merge_rows(const Case &input) {
    using Way = std::pair<double, double>; // cost and weight
    std::map<std::array<std::int64_t, 3>, std::array<Way, 2>> edges;
    for (const KdspEdge &row : input.rows) {
        for (const std::int64_t id : {row.source, row.target})
            vertex_of.try_emplace(id, int(vertex_of.size()));
        if (std::ranges::count(input.query.avoid, row.id) > 0)
            continue;
        const auto [low, high] = std::minmax(row.source, row.target);
        auto &ways =
            edges.try_emplace({low, high, row.id}, std::array{Way{infinity, 0}, Way{infinity, 0}})
                .first->second;
        for (const bool back : {false, true}) {
            const double cost = open_cost(back ? row.reverse_cost : row.cost);
            Way &way = ways[back != (row.source > row.target)];
            way = std::min(
                way,
                {cost, input.weights.empty() ? cost : input.weights[&row - input.rows.data()]});
        }
    }
    int edge = 0;
    for (auto &[key, ways] : edges) {
        if (!input.directed)
            ways.fill(std::min(ways[0], ways[1]));
        for (const bool back : {false, true}) {
            const auto [cost, weight] = ways[back];
            if (cost == infinity)
                continue;
            arcs.push_back({vertex_of[key[back]], vertex_of[key[!back]], cost});
            roads.push_back({key[2], {key[back], key[!back]}, edge, back, weight});
            has_weights |= weight != cost;
        }
        ++edge;
        edge_count += key[0] != key[1] && std::min(ways[0], ways[1]).first < infinity;
    }
}

// Turning back counts, since a stop allows it.
bool Network::can_travel(const Ids &path) const {
    std::set<int> ends;
    for (const std::int64_t &id : path) {
        std::set<int> next;
        for (std::size_t arc = 0; arc < arcs.size(); ++arc)
            if (roads[arc].id == id && (&id == path.data() || ends.contains(arcs[arc].from)))
                next.insert(arcs[arc].to);
        ends = next;
    }
    return !ends.empty();
}

// A loop without a point is of use only under restrictions, and only its cheaper way round.
void Network::split_edges(const Case &input) {
    for (const Point &point : input.points)
        vertex_of.try_emplace(point.vid, int(vertex_of.size()));
    vertex_count = int(vertex_of.size());
    const std::vector<Arc> whole_arcs = std::exchange(arcs, {});
    const std::vector<Road> whole_roads = std::exchange(roads, {});
    std::map<std::tuple<int, bool, std::size_t>, int> key_of;
    for (std::size_t number = 0; number < whole_arcs.size(); ++number) {
        const Arc &arc = whole_arcs[number];
        const Road &road = whole_roads[number];
        std::map<double, std::int64_t> ends = points_on(input, road);
        const std::size_t twin = road.is_reversed ? number - 1 : number + 1;
        const bool is_dearer = twin < whole_arcs.size() && whole_roads[twin].edge == road.edge &&
                               std::pair(whole_arcs[twin].cost, twin) < std::pair(arc.cost, number);
        if (arc.from == arc.to && ends.empty() && (!is_restricted || is_dearer))
            continue;
        ends[1] = road.nodes[1];
        Road piece = road;
        int from = arc.from;
        std::size_t rank = 0;
        for (const auto &[share, vid] : ends) {
            piece.end = share;
            piece.weight = road.weight * (piece.end - piece.begin);
            const std::tuple key{road.edge, input.directed && road.is_reversed,
                                 road.is_reversed ? ends.size() - 1 - rank : rank};
            const auto [entry, is_new] = key_of.try_emplace(key, int(key_of.size()));
            if (is_new)
                key_weights.push_back(piece.weight);
            piece.key = entry->second;
            arcs.push_back({from, vertex_of[vid], arc.cost * (piece.end - piece.begin)});
            roads.push_back(piece);
            from = arcs.back().to;
            piece.begin = share;
            ++rank;
        }
    }
}

void Network::tabulate(const std::vector<Restriction> &restrictions) {
    std::vector<Ids> unfinished(1);
    for (const Restriction &one : restrictions)
        for (auto end = one.path.begin() + 1; end != one.path.end(); ++end)
            if (const Ids begun(one.path.begin(), end); std::ranges::count(unfinished, begun) == 0)
                unfinished.push_back(begun);
    for (Ids ids : unfinished) {
        outcomes_.emplace_back();
        ids.emplace_back();
        for (const Road &road : roads) {
            ids.back() = road.id;
            Outcome &outcome = outcomes_.back().emplace_back();
            for (const Restriction &one : restrictions)
                outcome.penalty += ends_with(ids, one.path) ? one.cost : 0;
            for (const Ids &begun : unfinished)
                if (ends_with(ids, begun) && begun.size() > unfinished[outcome.unfinished].size())
                    outcome.unfinished = int(&begun - unfinished.data());
        }
    }
}

double Network::step(Trail &trail, int arc, bool from_stop) const {
    const int before = std::exchange(trail.arc, arc);
    trail.vertex = arcs[arc].to;
    if (before >= 0) {
        const Road &last = roads[before];
        const Road &next = roads[arc];
        const bool is_at_point = last.end < 1;
        if (is_at_point && arc == before + 1)
            return arcs[arc].cost;
        const bool goes_round = last.is_reversed == next.is_reversed && next.end < 1;
        const bool turns_back = last.edge == next.edge && !goes_round;
        if (!from_stop && (is_at_point || (is_restricted && turns_back)))
            return infinity;
    }
    const Outcome outcome = outcomes_[trail.unfinished][arc];
    trail.unfinished = outcome.unfinished;
    return arcs[arc].cost + outcome.penalty;
}

Path Network::path_of(std::vector<int> numbers) const {
    Path path{0, std::move(numbers)};
    Trail trail{};
    for (const int arc : path.arcs) {
        path.cost += step(trail, arc, true);
        path.keys.push_back(roads[arc].key);
    }
    std::sort(path.keys.begin(), path.keys.end());
    path.keys.erase(std::unique(path.keys.begin(), path.keys.end()), path.keys.end());
    for (const int key : path.keys)
        path.weight += key_weights[key];
    return path;
}

} // namespace oracle
