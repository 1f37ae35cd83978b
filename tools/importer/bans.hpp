// Restates the restriction relations as banned paths of edges.
#pragma once

#include "edges.hpp"

#include <map>

namespace importer {

struct Bans {
    // Each with the first relation that bans it.
    std::map<std::vector<Index>, const Restriction *> paths;
    // The relations that ban nothing, by the reason.
    std::map<std::string, std::vector<Id>> skipped;
};

Bans find_bans(const Edges &edges);

} // namespace importer
