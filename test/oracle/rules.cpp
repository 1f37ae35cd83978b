#include "rules.hpp"

#include <algorithm>
#include <cmath>

namespace oracle {

double Rules::similarity(const Path &a, const Path &b) const {
    if (a.cost == 0 || b.cost == 0)
        return a.cost == b.cost ? 1 : 0;
    const Arc *arcs = network.arcs.data();
    double shared = 0;
    for (const int one : a.arcs)
        for (const int other : b.arcs)
            if (directed ? one == other : arcs[one].edge == arcs[other].edge)
                shared += arcs[one].cost;
    switch (query.measure) {
    case KDSP_JACCARD:
        return shared / (a.cost + b.cost - shared);
    case KDSP_ARITHMETIC:
        return shared * (a.cost + b.cost) / (2 * a.cost * b.cost);
    case KDSP_GEOMETRIC:
        return shared / std::sqrt(a.cost * b.cost);
    case KDSP_LONGER:
        return shared / std::max(a.cost, b.cost);
    case KDSP_SHORTER:
        break;
    }
    return shared / std::min(a.cost, b.cost);
}

double Rules::max_similarity(const Path &path, const Paths &set) const {
    double highest = 0;
    for (const Path &other : set)
        if (other != path)
            highest = std::max(highest, similarity(path, other));
    return highest;
}

bool Rules::dissimilar(const Path &a, const Path &b, Doubt doubt) const {
    if (a == b)
        return false;
    if (query.theta == 1 && !network.has_negligible_cost)
        return true;
    const double value = similarity(a, b);
    return value == 0 || value < query.theta * (1 + int(doubt) * network.rounding);
}

double Rules::stretch(const Path &path) const {
    return path.cost == shortest ? 1 : shortest == 0 ? infinity : path.cost / shortest;
}

bool Rules::short_enough(const Path &path, Doubt doubt) const {
    return stretch(path) <= query.max_stretch * (1 + int(doubt) * network.rounding);
}

double Rules::least_total(Paths pool, std::size_t size) const {
    std::sort(pool.begin(), pool.end(),
              [](const Path &a, const Path &b) { return a.cost < b.cost; });
    std::vector<char> fits(pool.size() * pool.size(), -1);
    const auto fit = [&](std::size_t a, std::size_t b) {
        char &known = fits[a * pool.size() + b];
        if (known == char(-1))
            known = char(dissimilar(pool[a], pool[b], surely));
        return known == 1;
    };

    double least = infinity;
    std::vector<std::size_t> chosen;
    std::vector<double> totals{0};
    for (std::size_t next = 0, steps = 0;; ++next, ++steps) {
        if (steps > 500'000)
            throw TooLarge{};
        const std::size_t missing = size - chosen.size();
        if (missing == 0)
            least = std::min(least, totals.back());
        if (missing == 0 || next == pool.size() ||
            totals.back() + double(missing) * pool[next].cost >= least) {
            if (chosen.empty())
                return least;
            next = chosen.back();
            chosen.pop_back();
            totals.pop_back();
        } else if (std::all_of(chosen.begin(), chosen.end(),
                               [&](std::size_t earlier) { return fit(earlier, next); })) {
            chosen.push_back(next);
            totals.push_back(totals.back() + pool[next].cost);
        }
    }
}

} // namespace oracle
