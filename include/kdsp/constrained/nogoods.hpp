// Prefixes that a search has shown to begin no route under its target.
//
// Two prefixes that leave the same remainder have the same ways on. One that is shorter and shares
// more needs a longer way on to be valid, so it can only gain by one that was too dear for the
// other.
//
// A remainder is known by a hash of 63 bits alone. Among a million of them, two collide, and so
// might prune wrongly, with a chance of 1 in 18 million.
#pragma once

#include "kdsp/constrained/problem.hpp"
#include "kdsp/runtime/hashed.hpp"

namespace kdsp {

class Nogoods {
public:
    explicit Nogoods(Budget &budget) : budget_(budget) {}

    // Every route with this prefix that is valid, and shares little enough to be under the target,
    // costs at least `bound`.
    void add(std::uint64_t remainder, ConstUsage usage, double bound) {
        Vector<double> &known = known_[remainder];
        known.insert(known.end(), usage.begin(), usage.end());
        known.push_back(bound);
    }

    // The same for another prefix, as far as those show it.
    double bound(std::uint64_t remainder, ConstUsage usage) const {
        const auto found = known_.find(remainder);
        double bound = 0;
        for (std::size_t at = 0; found != known_.end() && at < found->second.size();
             at += usage.size() + 1) {
            budget_.spend();
            const double *other = &found->second[at];
            if (usage[0] <= other[0] &&
                std::equal(usage.begin() + 1, usage.end(), other + 1, std::greater_equal{}))
                bound = std::max(bound, other[usage.size()] - (other[0] - usage[0]));
        }
        return bound;
    }

private:
    Budget &budget_;
    HashMap<std::uint64_t, Vector<double>> known_;
};

} // namespace kdsp
