// Disjoint routes by brute force. A case's stops are the other ends.
#pragma once

#include "case.hpp"

#include <optional>
#include <string>

namespace oracle {

struct DisjointOptions {
    bool counts_vertices = true;
    bool strict = false;
    std::vector<std::pair<std::string, std::int64_t>> risks{};
    Ids existing{};
    // Or else it is one of the legal routes, which stops at its points.
    std::optional<std::size_t> existing_route{};
};

// They follow from the case's rows.
DisjointOptions draw_options(const Case &input, bool has_risks, bool has_existing);

// Solves the case, and requires legal routes that are truly described. They must be the best, or
// if the search was stopped, have a true gap. Returns whether it finished. Throws TooLarge where
// brute force gives up.
bool require_disjoint(const Case &input, const DisjointOptions &options);

} // namespace oracle
