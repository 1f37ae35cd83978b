// A graph that lists its paths by brute force. It shares no code with the core.
#pragma once

#include "case.hpp"

#include <map>

namespace oracle {

// Thrown where brute force would take too long.
struct TooLarge {};

struct Arc {
    int from, to;
    double cost;
    std::int64_t id;
    int edge; // the same for both directions
};

struct Path {
    double cost = 0;
    std::vector<int> arcs;

    bool operator==(const Path &other) const { return arcs == other.arcs; }
};

using Paths = std::vector<Path>;

bool contains(const Paths &paths, const Path &path);

struct Network {
    explicit Network(const Case &input);

    // The cost from each vertex to `to`, through no banned vertex.
    std::vector<double> distances(int to, const std::vector<int> &banned = {}) const;
    // Every simple path up to that cost through no banned vertex, by rising cost.
    Paths paths(int from, int to, double limit, const std::vector<int> &banned = {}) const;
    Path path_of(std::vector<int> numbers) const;
    std::vector<int> vertices_of(const Path &path) const;
    bool is_simple(const Path &path) const;

    std::map<std::int64_t, int> vertex_of;
    int vertex_count = 0;
    int edge_count = 0;
    std::vector<Arc> arcs;
    // The relative error allowed in sums and quotients: none where all costs are whole.
    double rounding = 0;
    // Whether some cost is 0, or so small that it could vanish in a sum.
    bool has_negligible_cost = false;
};

} // namespace oracle
