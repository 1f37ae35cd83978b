// A case's network as its query sees it: repeated rows merged, avoided edges left out, and edges
// really split at the points. It knows what each step of a walk costs.
#pragma once

#include "graph.hpp"

#include <array>
#include <map>

namespace oracle {

// What an arc is in the user's terms.
struct Road {
    std::int64_t id;
    std::array<std::int64_t, 2> nodes; // of the whole edge, in this direction
    int edge;                          // the same for both directions and all pieces
    bool is_reversed;
    double weight;
    int key = 0;
    double begin = 0, end = 1; // shares of the whole edge
};

// Where a walk stands, with all of its past that can still matter.
struct Trail {
    int vertex;
    int arc = -1;
    int unfinished = 0; // the longest restricted sequence that it has begun, by number

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 sees a 0 in the code that it makes
    auto operator<=>(const Trail &) const = default;
};

class Network : public Graph {
public:
    explicit Network(const Case &input);

    // The cost with penalties. Infinite for a ban, and for turning back other than at a stop.
    double step(Trail &trail, int arc, bool from_stop) const;
    // Its cost is as if it could turn back anywhere.
    Path path_of(std::vector<int> numbers) const;

    std::map<std::int64_t, int> vertex_of;
    int edge_count = 0;
    std::vector<Road> roads;             // by arc
    std::vector<double> key_weights;     // by key
    std::vector<std::vector<int>> exits; // by vertex
    // Of the restrictions that can be travelled and cost something.
    bool is_restricted = false;
    bool has_penalties = false;
    int ignored_restrictions = 0;
    // Whether some overlap weight differs from its cost.
    bool has_weights = false;
    // The relative error allowed in sums and quotients: none where they are exact.
    double rounding = 0;
    // Whether some cost is 0, or so small that it could vanish in a sum.
    bool has_negligible_cost = false;

private:
    struct Outcome {
        int unfinished;
        double penalty;
    };

    void merge_rows(const Case &input);
    bool can_travel(const Ids &path) const;
    void split_edges(const Case &input);
    void tabulate(const std::vector<Restriction> &restrictions);

    std::vector<std::vector<Outcome>> outcomes_; // by unfinished sequence and next arc
};

} // namespace oracle
