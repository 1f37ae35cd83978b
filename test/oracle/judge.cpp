#include "judge.hpp"

#include "rules.hpp"
#include "vias.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace oracle {
namespace {

bool close(double a, double b) {
    return a == b || std::abs(a - b) <= 1e-9 * std::min(a, b);
}

// The candidates that a method must consider, and those that it may.
struct Pool {
    Paths certain, possible;
};

class Judge {
public:
    Judge(const Case &input, const Answer &answer)
        : input_(input), query_(input.query), answer_(answer),
          network_(input), rules_{network_, input.directed, query_, infinity} {
        const auto &vertex_of = network_.vertex_of;
        if (vertex_of.contains(query_.start_vid) && vertex_of.contains(query_.end_vid)) {
            start_ = vertex_of.at(query_.start_vid);
            end_ = vertex_of.at(query_.end_vid);
            rules_.shortest = network_.distances(end_)[start_];
        }
        const bool routable = start_ != end_ && rules_.shortest < infinity && query_.k > 0;
        claim(answer.routes.empty() != routable, "there are routes just when one exists");
        paths_ = trace(answer);
    }

    void check_validity() const {
        claim(paths_.size() <= std::size_t(query_.k), "there are at most k routes");
        claim(answer_.status != KDSP_TIME_LIMIT || query_.step_limit > 0 || query_.time_limit > 0,
              "only a limit ends a search early");
        claim(answer_.gap >= 0 && (answer_.status != KDSP_FINISHED || answer_.gap == 0),
              "the gap is 0 when finished, and never negative");
        for (std::size_t i = 0; i < paths_.size(); ++i) {
            const Route &route = answer_.routes[i];
            const Path &path = paths_[i];
            claim(close(route.cost, path.cost), "a route costs the sum of its edges");
            claim(close(route.stretch, rules_.stretch(path)), "stretch is right");
            claim(std::abs(route.max_similarity - rules_.max_similarity(path, paths_)) < 1e-9,
                  "max_similarity is right");
            claim(rules_.short_enough(path, possibly), "routes keep to max_stretch");
            for (std::size_t j = 0; j < i; ++j) {
                claim(answer_.routes[j].cost <= route.cost, "routes come by rising cost");
                claim(paths_[j] != path, "no route comes twice");
                claim(query_.fill || rules_.dissimilar(paths_[j], path, possibly),
                      "routes are dissimilar");
            }
        }
    }

    void check_choice() const {
        if (paths_.empty())
            return;
        if (query_.fill)
            return check_fill();
        const Pool pool = uses_all_paths() ? simple_paths() : single_via_paths();
        for (const Path &path : paths_)
            claim(contains(pool.possible, path), "routes are candidates of the method");
        if (answer_.status != KDSP_FINISHED) {
            if (query_.method == KDSP_EXACT)
                claim(answer_.total() / (1 + answer_.gap) <=
                          rules_.least_total(pool.certain, paths_.size()) * (1 + 1e-9),
                      "no set of that many routes beats the gap's bound");
        } else if (query_.method == KDSP_EXACT || query_.method == KDSP_SSVP_DML) {
            check_best_set(pool.certain);
        } else {
            check_greedy(pool.certain);
        }
    }

private:
    void claim(bool condition, const char *text) const {
        require(condition, text, input_, answer_);
    }
    bool is_full() const { return paths_.size() == std::size_t(query_.k); }
    bool uses_all_paths() const {
        return query_.method == KDSP_EXACT || query_.method == KDSP_FINDKSPD;
    }

    Paths trace(const Answer &answer) const {
        Paths paths;
        for (const Route &route : answer.routes) {
            claim(route.nodes.front() == query_.start_vid && route.nodes.back() == query_.end_vid,
                  "routes lead from start to end");
            std::vector<int> numbers;
            for (std::size_t i = 0; i < route.edges.size(); ++i) {
                const int from = network_.vertex_of.at(route.nodes[i]);
                const int to = network_.vertex_of.at(route.nodes[i + 1]);
                const auto &arcs = network_.arcs;
                const auto found = std::find_if(arcs.begin(), arcs.end(), [&](const Arc &arc) {
                    return arc.from == from && arc.to == to && arc.id == route.edges[i] &&
                           arc.cost == route.costs[i];
                });
                claim(found != arcs.end(), "each step is an open edge at its cost");
                numbers.push_back(int(found - arcs.begin()));
            }
            paths.push_back(network_.path_of(numbers));
            claim(network_.is_simple(paths.back()), "routes are simple");
        }
        return paths;
    }

    Pool within_stretch(Pool pool) const {
        std::erase_if(pool.certain,
                      [&](const Path &path) { return !rules_.short_enough(path, surely); });
        return pool;
    }

    Pool simple_paths() const {
        const Paths all = network_.paths(start_, end_, infinity);
        return within_stretch({all, all});
    }

    Pool single_via_paths() const {
        const std::vector<Via> vias = list_vias(network_, start_, end_);
        Pool pool;
        for (const Via &via : vias) {
            pool.possible.insert(pool.possible.end(), via.choices.begin(), via.choices.end());
            if (via.choices.size() == 1 && !via.may_give_none && !on_shortest(via, vias[0]))
                pool.certain.push_back(via.choices[0]);
        }
        if (network_.has_negligible_cost)
            return within_stretch(pool);

        // With positive costs, theta 1 rejects nothing, and so shows how the core broke each tie.
        Case listing = input_;
        listing.query = {query_.start_vid,
                         query_.end_vid,
                         KDSP_SSVP_GREEDY,
                         KDSP_JACCARD,
                         KDSP_MAX_K,
                         1,
                         infinity,
                         0,
                         0,
                         false,
                         false,
                         0,
                         {},
                         {}};
        const Answer listed = solve(listing);
        const Paths stream = trace(listed);
        for (const Path &path : stream)
            require(contains(pool.possible, path), "candidates are simple single-via paths",
                    listing, listed);
        for (const Via &via : vias)
            require(via.may_give_none ||
                        std::any_of(via.choices.begin(), via.choices.end(),
                                    [&](const Path &path) { return contains(stream, path); }),
                    "every via gives its candidate", listing, listed);
        return within_stretch({stream, stream});
    }

    // Whether the via's one path is among several shortest ones, of which the core takes any.
    static bool on_shortest(const Via &via, const Via &shortest) {
        return shortest.choices.size() > 1 && contains(shortest.choices, via.choices[0]);
    }

    void check_best_set(const Paths &pool) const {
        claim(is_full() || rules_.least_total(pool, paths_.size() + 1) == infinity,
              "no larger set exists");
        claim(!rules_.above(answer_.total(), rules_.least_total(pool, paths_.size())),
              "no cheaper set exists");
    }

    void check_greedy(const Paths &pool) const {
        claim(!rules_.above(paths_[0].cost, rules_.shortest), "the first route is the shortest");
        for (const Path &path : pool)
            claim((is_full() && !rules_.above(paths_.back().cost, path.cost)) ||
                      std::any_of(paths_.begin(), paths_.end(),
                                  [&](const Path &taken) {
                                      return !rules_.above(taken.cost, path.cost) &&
                                             !rules_.dissimilar(taken, path, surely);
                                  }),
                  "a candidate is passed over only if it is like an earlier route");
    }

    void check_fill() const {
        Case unfilled = input_;
        unfilled.query.fill = false;
        const Answer before = solve(unfilled);
        const Paths kept = trace(before);
        claim(answer_.gap == before.gap, "the gap describes the routes before filling");
        for (const Path &path : kept)
            claim(contains(paths_, path), "filling keeps the method's routes");
        if (answer_.status != KDSP_FINISHED)
            return;

        Pool pool = single_via_paths();
        if (uses_all_paths()) {
            const Pool all = simple_paths();
            const auto k = std::size_t(query_.k);
            pool.possible = all.possible;
            for (const Path &path : all.certain)
                if (all.certain.size() <= k || rules_.above(all.certain[k].cost, path.cost))
                    pool.certain.push_back(path);
        }
        for (const Path &path : pool.certain)
            claim(is_full() || contains(paths_, path), "filling ends at k or the last candidate");

        Paths added = paths_;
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
            const double similarity = rules_.max_similarity(path, set);
            for (const Path &rival : pool)
                if (!contains(set, rival) && rules_.max_similarity(rival, set) < similarity - 1e-8)
                    return false;
            set.push_back(path);
        }
        return true;
    }

    const Case &input_;
    const KdspQuery &query_;
    const Answer &answer_;
    Network network_;
    Rules rules_;
    int start_ = 0, end_ = 0;
    Paths paths_;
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
    Judge(input, answer).check_validity();
}

void require_correct(const Case &input) {
    const Answer answer = solve(input);
    const Judge judge(input, answer);
    judge.check_validity();
    judge.check_choice();
}

} // namespace oracle
