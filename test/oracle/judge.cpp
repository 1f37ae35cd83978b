#include "judge.hpp"

#include "stops.hpp"
#include "vias.hpp"
#include "walks.hpp"

#include <algorithm>
#include <sstream>

namespace oracle {
namespace {

// The candidates that a method must consider, and those that it may.
struct Pool {
    Paths certain, possible;
};

// Among routes on the same edges, as round a block either way, the core knows only one.
bool has_like(const Paths &paths, const Path &path) {
    return std::ranges::any_of(paths, [&](const Path &other) { return other.keys == path.keys; });
}

// Checks which routes a method chose.
class Judge : public Trial {
public:
    using Trial::Trial;

    void check_choice() const {
        if (paths.empty())
            return;
        if (!query.via.empty())
            return check_joining(*this);
        if (query.fill)
            return check_fill();
        const Pool pool = query.uses_all_paths() ? simple_paths() : single_via_paths();
        for (const Path &path : paths)
            claim(contains(pool.possible, path), "routes are candidates of the method");
        if (answer.status != KDSP_FINISHED) {
            if (query.method == KDSP_EXACT)
                claim(answer.total() / (1 + answer.gap) <=
                          rules.least_total(pool.certain, paths.size()) * (1 + 1e-9),
                      "no set of that many routes beats the gap's bound");
        } else if (query.method == KDSP_EXACT || query.method == KDSP_SSVP_DML) {
            check_best_set(pool.certain);
        } else {
            check_greedy(pool.certain);
        }
    }

private:
    bool is_full() const { return paths.size() == std::size_t(query.k); }

    Pool within_stretch(Pool pool) const {
        std::erase_if(pool.certain,
                      [&](const Path &path) { return !rules.short_enough(path, surely); });
        return pool;
    }

    Pool simple_paths() const {
        const Paths all = legal_routes(network, waypoints[0], waypoints[1]);
        return within_stretch({all, all});
    }

    Pool single_via_paths() const {
        const std::vector<Via> vias =
            list_vias(network, waypoints[0], waypoints[1], query.local_optimality);
        Pool pool;
        for (const Via &via : vias) {
            pool.possible.insert(pool.possible.end(), via.choices.begin(), via.choices.end());
            if (via.choices.size() == 1 && !via.may_give_none && !on_shortest(via, vias[0]))
                pool.certain.push_back(via.choices[0]);
        }
        if (network.has_negligible_cost)
            return within_stretch(pool);

        // With positive costs, theta 1 rejects nothing, and so shows how the core broke each tie.
        Case listing = input;
        listing.weights.clear();
        listing.query = {query.start_vid, query.end_vid, KDSP_SSVP_GREEDY,
                         KDSP_JACCARD,    KDSP_MAX_K,    1};
        listing.query.local_optimality = query.local_optimality;
        listing.query.avoid = query.avoid;
        const Answer listed = solve(listing);
        const Paths stream = trace(listed);
        for (const Path &path : stream)
            require(contains(pool.possible, path), "candidates are as defined", listing, listed);
        for (const Via &via : vias)
            require(via.may_give_none ||
                        std::any_of(via.choices.begin(), via.choices.end(),
                                    [&](const Path &path) { return has_like(stream, path); }),
                    "every via gives its candidate", listing, listed);
        return within_stretch({stream, stream});
    }

    // Whether the via's one path is among several shortest ones, of which the core takes any.
    static bool on_shortest(const Via &via, const Via &shortest) {
        return shortest.choices.size() > 1 && contains(shortest.choices, via.choices[0]);
    }

    void check_best_set(const Paths &pool) const {
        claim(is_full() || rules.least_total(pool, paths.size() + 1) == infinity,
              "no larger set exists");
        claim(!rules.above(answer.total(), rules.least_total(pool, paths.size())),
              "no cheaper set exists");
    }

    void check_greedy(const Paths &pool) const {
        claim(!rules.above(paths[0].cost, rules.shortest), "the first route is the shortest");
        for (const Path &path : pool)
            claim((is_full() && !rules.above(paths.back().cost, path.cost)) ||
                      std::any_of(paths.begin(), paths.end(),
                                  [&](const Path &taken) {
                                      return !rules.above(taken.cost, path.cost) &&
                                             !rules.dissimilar(taken, path, surely);
                                  }),
                  "a candidate is passed over only if it is like an earlier route");
    }

    void check_fill() const {
        Case unfilled = input;
        unfilled.query.fill = false;
        const Answer before = solve(unfilled);
        const Paths kept = trace(before);
        claim(answer.gap == before.gap, "the gap describes the routes before filling");
        for (const Path &path : kept)
            claim(contains(paths, path), "filling keeps the method's routes");
        if (answer.status != KDSP_FINISHED)
            return;

        Pool pool = single_via_paths();
        if (query.uses_all_paths()) {
            const Pool all = simple_paths();
            const auto k = std::size_t(query.k);
            pool.possible = all.possible;
            for (const Path &path : all.certain)
                if (all.certain.size() <= k || rules.above(all.certain[k].cost, path.cost))
                    pool.certain.push_back(path);
        }
        for (const Path &path : pool.certain)
            claim(is_full() || has_like(paths, path), "filling ends at k or the last candidate");

        Paths added = paths;
        std::erase_if(added, [&](const Path &path) { return contains(kept, path); });
        for (const Path &path : added)
            claim(contains(pool.possible, path), "filling adds candidates of the method");
        const auto by_arcs = [](const Path &a, const Path &b) { return a.arcs < b.arcs; };
        std::sort(added.begin(), added.end(), by_arcs);
        while (!fills_in_order(kept, added, pool.certain))
            claim(std::next_permutation(added.begin(), added.end(), by_arcs),
                  "filling adds the least similar candidate each time");
    }

    bool fills_in_order(Paths set, const Paths &added, const Paths &pool) const {
        for (const Path &path : added) {
            const double similarity = rules.max_similarity(path, set);
            for (const Path &rival : pool)
                if (!has_like(set, rival) && rules.max_similarity(rival, set) < similarity - 1e-8)
                    return false;
            set.push_back(path);
        }
        return true;
    }
};

} // namespace

void require(bool condition, const char *claim, const Case &input, const Answer &answer) {
    if (condition)
        return;
    std::ostringstream text;
    text.precision(15);
    text << "It should hold that " << claim << ".\n" << input << '\n' << answer;
    throw std::logic_error(text.str());
}

void require_valid(const Case &input, const Answer &answer) {
    Trial(input, answer).check_validity();
}

void require_correct(const Case &input) {
    const Answer answer = solve(input);
    const Judge judge(input, answer);
    judge.check_validity();
    judge.check_choice();
}

} // namespace oracle
