// What a query asks of a set of routes, and the best such set by brute force.
#pragma once

#include "network.hpp"

namespace oracle {

bool close(double a, double b);

struct Rules {
    double similarity(const Path &a, const Path &b) const;
    // The highest similarity to any other path of the set.
    double max_similarity(const Path &path, const Paths &set) const;
    double path_size(const Path &path, const Paths &set) const;
    bool dissimilar(const Path &a, const Path &b, Doubt doubt) const;
    double stretch(const Path &path) const;
    bool short_enough(const Path &path, Doubt doubt) const;
    // Whether a cost is above another by more than rounding.
    bool above(double a, double b) const { return a > b * (1 + network.rounding); }
    // The least total of `size` surely dissimilar paths, or infinity.
    double least_total(Paths pool, std::size_t size) const;

    const Network &network;
    const Query &query;
    double shortest;
};

} // namespace oracle
