// What a prefix leaves of a corridor for the rest of a route.
#pragma once

#include "kdsp/constrained/prefix.hpp"

namespace kdsp {

class Remainder {
public:
    Remainder(const Corridor &corridor, Budget &budget)
        : corridor_(corridor), budget_(budget), labels_(corridor.size()) {}

    // Whether the prefix has walled the end in, as far as a search of so many junctions shows.
    // Returns how many of its chains suffice for that, or else `none`.
    Index find_wall(const Prefix &prefix, std::size_t effort);

    // Finds the chains that a simple path from the tip to the end can use, at a cost of at most
    // `room`. Returns false if there is no such path.
    bool find(const Prefix &prefix, double room);
    std::span<const Index> chains() const { return chains_; }
    // Of those, and never 0.
    std::uint64_t hash() const;

private:
    struct Label {
        std::array<double, 2> distance; // from the tip, and to the end
        Index number;                   // among those reached from the tip, which is 0
        Index stamp;
    };

    void search_from_tip(const Prefix &prefix, double room);
    void search_from_end(double room);

    const Corridor &corridor_;
    Budget &budget_;
    Array<Label> labels_;
    Index stamp_ = 0;
    Index reached_ = 0;
    Heap queue_;
    Array<Index> junctions_;
    Array<Index> chains_;
};

} // namespace kdsp
