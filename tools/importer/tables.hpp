// The tables that an import makes. Each function takes their names as SQL writes them.
#pragma once

#include "bans.hpp"
#include "database.hpp"

namespace importer {

// Of an edge or a vertex, in the tables.
inline std::int64_t id_of(Index number) {
    return std::int64_t{number} + 1;
}

inline std::optional<std::string_view> name_of(const Extract &extract, const Road &road) {
    return road.name != none ? std::optional<std::string_view>(extract.names[road.name])
                             : std::nullopt;
}

void create_roads(Database &database, const std::string &table, const Edges &edges);
void create_restrictions(Database &database, const std::string &table, const Bans &bans);
void create_graph(Database &database, const std::string &table, const std::string &roads,
                  const std::string &restrictions, std::size_t edge_count);

// Those of --keep-ways, as osm2pgrouting 2 defines them.
void create_ways(Database &database, const std::string &table, const Edges &edges);
void create_vertices(Database &database, const std::string &table, const Edges &edges);
void create_configuration(Database &database, const std::string &table);

} // namespace importer
