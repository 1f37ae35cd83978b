// Finds a few vertices whose removal splits a connected graph into parts of like size.
//
// It is Inertial Flow (Schild and Sommer, 2015), with hop counts from far corners for coordinates:
// line the vertices up along some axis, and take the least cut between the first and last quarter.
#pragma once

#include "kdsp/hierarchy/adjacency.hpp"

namespace kdsp {

class SeparatorSearch {
public:
    explicit SeparatorSearch(Budget &budget) : budget_(budget) {}

    // Empty if none was found of at most `most` vertices. The graph has two or more. The result
    // lives until the next call.
    std::span<const Vertex> find(const Adjacency &graph, Index most);

private:
    // A vertex on the path that is being augmented.
    struct Visit {
        Vertex vertex;
        Vertex entry; // whose feeder it is
        Index tried;  // of its neighbours, with itself as the last
    };

    void survey_corners();
    void count_hops(Vertex corner, Array<Index> &hops);
    void line_up(int x_factor, int y_factor);
    Index send_flow(Index most);
    bool find_levels();
    bool augment(Vertex source);
    void keep_cut();

    std::span<const Vertex> sources() const { return {line_.data(), quarter_}; }

    Budget &budget_;
    const Adjacency *graph_ = nullptr;
    std::array<Array<Index>, 4> hops_; // from each corner
    Index most_hops_ = 0;
    Array<Index> counts_;
    Array<Vertex> line_;
    Index quarter_ = 0;
    Array<std::uint8_t> is_sink_;
    Array<Vertex> feeders_; // where a vertex's unit comes from: itself if it carries none
    Array<Index> levels_;
    Array<Vertex> queue_;
    Index reached_ = 0; // the length of the queue
    Array<Visit> path_;
    Array<Vertex> cut_;
};

} // namespace kdsp
