// What a file holds for cars. It takes two passes, and no memory for anything else: one for the
// ways and relations, and one for their nodes and for later versions of them.
#pragma once

#include "input.hpp"
#include "rules.hpp"

#include <deque>

namespace importer {

using Index = std::uint32_t;
inline constexpr Index none = UINT32_MAX;

// Where a file has an object more than once, the highest counts. Overpass repeats objects without
// their tags, which must not replace them.
inline std::uint32_t precedence_of(const Object &object) {
    return 2 * object.version + (object.is_deleted || !object.tags.empty() ? 2 : 1);
}

struct Road {
    Id id;
    Index first; // among the extract's way_nodes
    Index count;
    Index name;               // among its names, or `none`
    std::uint32_t precedence; // 0 once it is replaced
    WayRules rules;
};

struct Restriction {
    Id id;
    std::uint32_t precedence;
    TurnRule rule;
    std::vector<Id> from, via_nodes, via_ways, to;
};

// A relation that takes cars over some ways.
struct Ferry {
    std::vector<Id> ways;
    float duration; // of all, or 0
};

struct Extract {
    std::vector<Ferry> ferries;
    std::deque<Road> roads; // by id; each has two nodes in a row with a location
    std::vector<Index> way_nodes;
    std::vector<std::string> names;
    std::deque<Restriction> restrictions; // by id
    std::vector<Id> missing_ways;         // that those name and the file lacks, ascending
    std::vector<Id> cut_ways;             // the roads that lack nodes, ascending

    // By node, which ascend by id.
    std::vector<Id> node_ids;
    std::vector<Location> locations;
    std::vector<Access> node_access;

    std::span<const Index> nodes_of(const Road &road) const {
        return std::span(way_nodes).subspan(road.first, road.count);
    }
    // `none` if there is none.
    Index find_road(Id id) const;
};

Extract read_extract(const Input &input);

} // namespace importer
