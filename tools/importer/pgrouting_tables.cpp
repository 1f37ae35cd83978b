// As in osm2pgrouting, their costs heed one-way streets and speed limits, and no other tag.
#include "progress.hpp"
#include "tables.hpp"

#include <cmath>

namespace importer {
namespace {

std::string_view word_for(OneWay one_way) {
    constexpr std::array<std::string_view, 5> words{"REVERSED", "UNKNOWN", "YES", "NO",
                                                    "REVERSIBLE"};
    return words[int(one_way) + 1];
}

double degrees_along(std::span<const Location> line) {
    double sum = 0;
    for (std::size_t at = 1; at < line.size(); ++at)
        sum += std::hypot(line[at].lon() - line[at - 1].lon(), line[at].lat() - line[at - 1].lat());
    return sum;
}

std::optional<Id> node_id(const Edges &edges, Vertex vertex) {
    const Index node = edges.node_at(vertex);
    return node != none ? std::optional(edges.extract().node_ids[node]) : std::nullopt;
}

void add_indexes(Database &database, const std::string &table, const std::string &key) {
    database.run("ALTER TABLE " + table + " ADD PRIMARY KEY (" + key + "); CREATE INDEX ON " +
                 table + " USING gist (the_geom); ANALYZE " + table);
}

} // namespace

void create_ways(Database &database, const std::string &table, const Edges &edges) {
    database.run("CREATE TABLE " + table + R"( (
        gid bigint, osm_id bigint, tag_id integer, length float8, length_m float8, name text,
        source bigint, target bigint, source_osm bigint, target_osm bigint, cost float8,
        reverse_cost float8, cost_s float8, reverse_cost_s float8, rule text, one_way integer,
        oneway text, x1 float8, y1 float8, x2 float8, y2 float8, maxspeed_forward float8,
        maxspeed_backward float8, priority float8, the_geom geometry(LineString, 4326)))");
    ProgressBar bar(edges.size());
    Copy copy(database, table);
    std::vector<Location> line;
    for (Index number = 0; number < edges.size(); ++number) {
        const Edge &edge = edges[number];
        const Road &road = edges.road(number);
        const WayRules &rules = road.rules;
        edges.trace(number, line);
        const double degrees = degrees_along(line);
        const auto speed = [&](Direction way) {
            return rules.has_limit[way] ? double{rules.speed[way]} : rules.kind().nominal_speed;
        };
        const auto sign = [&](Direction way) { return rules.flows(way) ? 1 : -1; };
        const auto seconds = [&](Direction way) {
            return sign(way) * edge.metres / (speed(way) / 3.6);
        };
        copy.add_row(id_of(number), road.id, rules.kind().tag_id, degrees, edge.metres,
                     name_of(edges.extract(), road), id_of(edge.ends[0]), id_of(edge.ends[1]),
                     node_id(edges, edge.ends[0]), node_id(edges, edge.ends[1]),
                     sign(forward) * degrees, sign(backward) * degrees, seconds(forward),
                     seconds(backward), std::optional<std::string_view>(),
                     std::int32_t(rules.one_way), word_for(rules.one_way), line.front().lon(),
                     line.front().lat(), line.back().lon(), line.back().lat(), speed(forward),
                     speed(backward), rules.kind().priority, Copy::Line{line});
        bar.update(number);
    }
    copy.finish();
    add_indexes(database, table, "gid");
}

// osm_id is unique, so of the vertices at a barrier only the first has it.
void create_vertices(Database &database, const std::string &table, const Edges &edges) {
    database.run("CREATE TABLE " + table + R"( (
        id bigint, osm_id bigint, eout integer, lon float8, lat float8, cnt integer, chk integer,
        ein integer, the_geom geometry(Point, 4326)))");
    Copy copy(database, table + " (id, osm_id, lon, lat, the_geom)");
    std::vector<bool> is_added(edges.vertex_count());
    std::vector<bool> is_named(edges.extract().node_ids.size());
    std::vector<Location> line;
    for (Arc arc = 0; arc < 2 * edges.size(); ++arc) {
        const Vertex vertex = edges.tail(arc);
        if (is_added[vertex])
            continue;
        is_added[vertex] = true;
        const Index node = edges.node_at(vertex);
        const bool has_name = node != none && !is_named[node];
        if (has_name)
            is_named[node] = true;
        edges.trace(arc / 2, line);
        const Location at = arc % 2 == 0 ? line.front() : line.back();
        copy.add_row(id_of(vertex), has_name ? node_id(edges, vertex) : std::nullopt, at.lon(),
                     at.lat(), Copy::Line{{&at, 1}});
    }
    copy.finish();
    database.run(
        "ALTER TABLE " + table +
        " ALTER lon TYPE numeric(11, 8), ALTER lat TYPE numeric(11, 8), ADD UNIQUE (osm_id)");
    add_indexes(database, table, "id");
}

void create_configuration(Database &database, const std::string &table) {
    database.run("CREATE TABLE " + table + R"( (
        id integer PRIMARY KEY, tag_id integer UNIQUE, tag_key text, tag_value text, priority float8,
        maxspeed float8, maxspeed_forward float8, maxspeed_backward float8, force character(1)))");
    Copy copy(database, table);
    for (const Kind &kind : kinds)
        copy.add_row(std::int32_t(&kind - kinds + 1), kind.tag_id, kind.key, kind.name,
                     kind.priority, kind.nominal_speed, kind.nominal_speed, kind.nominal_speed,
                     std::string_view("N"));
    copy.finish();
}

} // namespace importer
