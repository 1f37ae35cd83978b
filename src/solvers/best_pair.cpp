#include "kdsp/solvers/best_pair.hpp"

namespace kdsp {
namespace {

class PairSearch {
public:
    PairSearch(Trip &trip, const PairScope &scope, double multiplier, std::span<const Route> others,
               Incumbent &incumbent)
        : trip_(trip), others_(others.begin(), others.end()), others_cost_(total_cost(others_)),
          incumbent_(incumbent), multipliers_{0, multiplier / 2, multiplier, multiplier * 3},
          share_(trip.rules.similarity().overlap_share(
              2, std::min(scope.first.shortest_cost(), scope.second.shortest_cost()), best())),
          corridor_(scope.corridor), pairs_(scope, best(), trip.budget), bounds_(pairs_.size()) {}

    double run() {
        for (StateBounds &bounds : bounds_) {
            trip_.budget.spend();
            bounds.rest.fill(infinity);
            bounds.least_overlap = infinity;
        }
        for (std::size_t i = 0; i < multipliers_.size(); ++i)
            price_rests(i);
        return search();
    }

private:
    using ByMultiplier = std::array<double, 4>;
    struct StateBounds {
        ByMultiplier rest;    // the least Lagrangian cost from a state to the goal
        double least_overlap; // among the labels taken there
    };
    struct PairLabel {
        double cost;
        double overlap;
        Index move;
        Index parent;
    };

    double best() const { return total_cost(incumbent_.routes()) - others_cost_; }
    double cost_of(const PairGraph::Move &move) const { return corridor_.chain(move.chain).cost; }
    double overlap_of(const PairGraph::Move &move) const {
        return move.is_shared ? cost_of(move) : 0;
    }

    void price_rests(std::size_t i) {
        Heap queue;
        queue.push(bounds_[PairGraph::goal].rest[i] = 0, PairGraph::goal);
        while (!queue.empty()) {
            trip_.budget.spend_time();
            const auto [rest, to, rank] = queue.pop();
            if (rest > bounds_[to].rest[i])
                continue;
            for (Index entry = pairs_.state(to).last_entry; entry != none;
                 entry = pairs_.move(entry).earlier_entry) {
                trip_.budget.spend(2);
                const PairGraph::Move &move = pairs_.move(entry);
                const double price = rest + cost_of(move) + multipliers_[i] * overlap_of(move);
                if (price < bounds_[move.from].rest[i])
                    queue.push(bounds_[move.from].rest[i] = price, move.from);
            }
        }
    }

    // Labels come to a state by rising cost, so only a lower overlap keeps one from being
    // dominated.
    bool may_improve(const PairLabel &label, Index state) const {
        const StateBounds &bounds = bounds_[state];
        const double target = best() * (1 - rounding);
        const double spare_overlap = share_ * target * (1 + bound_slack) - label.overlap;
        for (std::size_t i = 0; i < multipliers_.size(); ++i)
            if (label.cost + bounds.rest[i] - multipliers_[i] * spare_overlap > target)
                return false;
        return spare_overlap >= 0 && label.overlap < bounds.least_overlap;
    }

    // Returns the least cost that a pair it met would need to be valid.
    double search() {
        double bound = infinity;
        Heap queue;
        labels_.push_back({0, 0, none, none});
        queue.push(0, 0);
        while (!queue.empty()) {
            trip_.budget.spend();
            const Index number = queue.pop().item;
            const PairLabel label = labels_[number];
            const Index state = number == 0 ? PairGraph::start : pairs_.move(label.move).to;
            if (!may_improve(label, state))
                continue;
            bounds_[state].least_overlap = label.overlap;
            if (state == PairGraph::goal) {
                bound = std::min(
                    bound, std::max(label.cost, label.overlap > 0 ? label.overlap / share_ : 0));
                offer(number);
            }
            for (Index next = pairs_.state(state).first_move; next < pairs_.state(state).last_move;
                 ++next) {
                trip_.budget.spend(4);
                const PairGraph::Move &move = pairs_.move(next);
                const PairLabel longer{label.cost + cost_of(move), label.overlap + overlap_of(move),
                                       next, number};
                if (may_improve(longer, move.to)) {
                    queue.push(longer.cost + bounds_[move.to].rest[0], Index(labels_.size()));
                    labels_.push_back(longer);
                }
            }
        }
        return bound;
    }

    // Offers the pair that a label stands for, if it is simple and valid.
    void offer(Index label) {
        Array<Index> moves;
        for (; label != 0; label = labels_[label].parent) {
            trip_.budget.spend_time();
            moves.push_back(labels_[label].move);
        }
        std::array<Vector<Index>, 2> paths; // the one behind, and the one ahead
        for (; !moves.empty(); moves.pop_back()) {
            trip_.budget.spend_time();
            paths[0].push_back(pairs_.move(moves.back()).chain);
            if (pairs_.move(moves.back()).overtakes)
                paths[0].swap(paths[1]);
        }
        Routes pair = others_;
        for (const Vector<Index> &path : paths) {
            trip_.budget.spend_time(corridor_.size());
            Array<bool> visited(corridor_.size());
            for (const Index chain : path)
                if (std::exchange(visited[corridor_.chain(chain).head], true))
                    return;
            pair.emplace_back(trip_.graph, corridor_.arcs_along(path));
        }
        if (trip_.rules.admits_all(pair))
            incumbent_.offer(std::move(pair));
    }

    Trip &trip_;
    Routes others_;
    double others_cost_;
    Incumbent &incumbent_;
    ByMultiplier multipliers_;
    double share_;
    const Corridor &corridor_;
    PairGraph pairs_;
    Array<StateBounds> bounds_;
    Array<PairLabel> labels_;
};

} // namespace

double search_pairs(Trip &trip, const PairScope &scope, double multiplier,
                    std::span<const Route> others, Incumbent &incumbent) {
    return PairSearch(trip, scope, multiplier, others, incumbent).run();
}

void find_best_pair(Trip &trip, double multiplier, Incumbent &incumbent) {
    const double dearest = total_cost(incumbent.routes()) - trip.ellipse.shortest_cost();
    const Corridor corridor(trip.ellipse, std::min(dearest, trip.reach()), trip.budget);
    const Subcorridor all(corridor, Vector<bool>(corridor.chain_count(), true), trip.budget);
    const double bound = search_pairs(trip, {corridor, all, all}, multiplier, {}, incumbent);
    incumbent.raise_bound(2, std::min(bound, total_cost(incumbent.routes())));
}

} // namespace kdsp
