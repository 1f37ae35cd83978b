// A graph that lists its paths by brute force. Like all of the oracle, it shares no code with the
// core.
#pragma once

#include "case.hpp"

namespace oracle {

// Thrown where brute force would take too long.
struct TooLarge {};
inline constexpr std::size_t max_paths = 400;

// Where rounding could decide a comparison, the core may go either way: it must use what surely
// passes, and may use what possibly does.
enum Doubt { surely = -1, possibly = 1 };

struct Arc {
    int from, to;
    double cost;
};

struct Path {
    double cost = 0;
    std::vector<int> arcs;
    // In a network: what similarity counts, ascending and each once, and the weight of that.
    std::vector<int> keys{};
    double weight = 0;

    bool operator==(const Path &other) const { return arcs == other.arcs; }
};

using Paths = std::vector<Path>;

bool contains(const Paths &paths, const Path &path);
void sort_by_cost(Paths &paths);

struct Graph {
    // The cost from each vertex to `to`, through no banned vertex.
    std::vector<double> distances(int to, const std::vector<int> &banned = {}) const;
    // Every simple path up to that cost through no banned vertex, by rising cost.
    Paths paths(int from, int to, double limit, const std::vector<int> &banned = {}) const;
    std::vector<int> vertices_of(const Path &path) const;
    bool is_simple(const Path &path) const;

    int vertex_count = 0;
    std::vector<Arc> arcs;
};

} // namespace oracle
