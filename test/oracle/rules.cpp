#include "rules.hpp"

#include <algorithm>
#include <cmath>

namespace oracle {

bool close(double a, double b) {
    return a == b || std::abs(a - b) <= 1e-9 * std::min(a, b);
}

double Rules::similarity(const Path &a, const Path &b) const {
    if (a.weight == 0 || b.weight == 0)
        return a.weight == b.weight ? 1 : 0;
    double shared = 0;
    for (const int key : a.keys)
        if (std::binary_search(b.keys.begin(), b.keys.end(), key))
            shared += network.key_weights[key];
    switch (query.measure) {
    case KDSP_JACCARD:
        return shared / (a.weight + b.weight - shared);
    case KDSP_ARITHMETIC:
        return shared * (a.weight + b.weight) / (2 * a.weight * b.weight);
    case KDSP_GEOMETRIC:
        return shared / std::sqrt(a.weight * b.weight);
    case KDSP_LONGER:
        return shared / std::max(a.weight, b.weight);
    case KDSP_SHORTER:
        break;
    }
    return shared / std::min(a.weight, b.weight);
}

double Rules::max_similarity(const Path &path, const Paths &set) const {
    double highest = 0;
    for (const Path &other : set)
        if (other != path)
            highest = std::max(highest, similarity(path, other));
    return highest;
}

// In a route that weighs nothing, all edges count alike.
double Rules::path_size(const Path &path, const Paths &set) const {
    double size = 0;
    for (const int key : path.keys) {
        const auto users = std::ranges::count_if(
            set, [&](const Path &other) { return std::ranges::binary_search(other.keys, key); });
        size += (path.weight > 0 ? network.key_weights[key] / path.weight
                                 : 1 / double(path.keys.size())) /
                double(users);
    }
    return size;
}

bool Rules::dissimilar(const Path &a, const Path &b, Doubt doubt) const {
    if (a.keys == b.keys)
        return false;
    // No simple path holds all of another.
    if (query.theta == 1 && !network.has_negligible_cost && !network.has_weights &&
        !network.is_restricted && query.via.empty())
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
    sort_by_cost(pool);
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
