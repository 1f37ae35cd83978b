#include "kdsp/constrained/lagrangian.hpp"

#include "kdsp/constrained/game.hpp"

#include <numeric>

namespace kdsp {

LagrangianBounds::LagrangianBounds(Problem &problem)
    : problem_(problem), corridor_(problem.corridor()) {
    parent_chain_.resize(corridor_.size());
}

// A* from the start. The distances include the constant terms, so they are bounds as they stand.
LagrangianBounds::PricedTree LagrangianBounds::grow(const Weights &weights, bool stop_at_end) {
    PricedTree tree{weights, {}};
    double offset = 0;
    for (std::size_t i = 1; i < weights.size(); ++i) {
        tree.prices[i] *= problem_.linear_bound(i - 1).slope;
        offset += weights[i] * problem_.linear_bound(i - 1).offset;
    }
    const Vector<double> unit_prices = problem_.group_prices(tree.prices);
    Array<double> &distances = tree.distances;
    distances.resize(corridor_.size());
    std::fill(distances.begin(), distances.end(), infinity);
    problem_.budget().spend(corridor_.size() / 16);

    const auto estimate = [&](Index junction, double distance) {
        return distance + weights[0] * corridor_.junction(junction).to_end;
    };
    queue_.clear();
    distances[corridor_.start()] = 0;
    queue_.push(estimate(corridor_.start(), 0), corridor_.start());
    while (!queue_.empty()) {
        problem_.budget().spend(3);
        const auto [key, at, rank] = queue_.pop();
        if (key > estimate(at, distances[at]))
            continue;
        if (at == Corridor::end && stop_at_end)
            break;
        for (const Index number : corridor_.leaving(at)) {
            problem_.budget().spend_time();
            const Corridor::Chain &chain = corridor_.chain(number);
            const double distance =
                distances[at] + chain.cost * unit_prices[problem_.group_of(number)];
            if (distance < distances[chain.head] && problem_.is_open(number) &&
                estimate(chain.head, distance) + offset <= problem_.target()) {
                distances[chain.head] = distance;
                parent_chain_[chain.head] = number;
                queue_.push(estimate(chain.head, distance), chain.head);
            }
        }
    }
    for (double &distance : distances)
        distance += offset;
    return tree;
}

bool LagrangianBounds::tune(Weights &best_weights) {
    const std::size_t width = problem_.usage_size();
    Weights weights = best_weights;
    Vector<double> payoffs; // of each path met: its cost, and each linear bound's value
    double best = -infinity;
    for (std::size_t round = 0; round < 10 + 5 * width; ++round) {
        const double value = grow(weights, true).distances[Corridor::end];
        if (value > best) {
            best = value;
            best_weights = weights;
        }
        if (!std::isfinite(value))
            break;

        Vector<Index> chains;
        for (Index at = Corridor::end; at != corridor_.start();
             at = corridor_.chain(chains.back()).tail)
            chains.push_back(parent_chain_[at]);
        std::reverse(chains.begin(), chains.end());
        payoffs.resize(payoffs.size() + width);
        const Usage usage = Usage(payoffs).last(width);
        for (const Index chain : chains) {
            problem_.budget().spend_time();
            problem_.add_chain(usage, chain);
        }
        problem_.offer(chains, usage);
        mixed_paths_.push_back(std::move(chains));
        for (std::size_t i = 1; i < width; ++i)
            usage[i] =
                problem_.linear_bound(i - 1).offset + problem_.linear_bound(i - 1).slope * usage[i];

        weights = solve_game(payoffs, width, problem_.budget());
        double promised = infinity;
        for (const double *row = payoffs.data(); row <= usage.data(); row += width)
            promised =
                std::min(promised, std::inner_product(weights.begin(), weights.end(), row, 0.0));
        if (best > problem_.target() || promised - best <= cutting_plane_gap * promised)
            break;
    }
    tuned_bound_ = best;
    Vector<double> values;
    for (std::size_t path = 0; path < mixed_paths_.size(); ++path)
        values.push_back(
            std::inner_product(weights.begin(), weights.end(), &payoffs[path * width], 0.0));
    const double least = values.empty() ? 0 : std::ranges::min(values);
    for (std::size_t path = values.size(); path-- > 0;)
        if (values[path] > least * (1 + bound_slack))
            mixed_paths_.erase(mixed_paths_.begin() + path);
    return best <= problem_.target();
}

void LagrangianBounds::add_tree(const Weights &weights) {
    trees_.push_back(grow(weights, false));
}

void LagrangianBounds::add_trees_around(const Weights &weights) {
    const auto add_scaled = [&](std::size_t entry, double factor, double least) {
        Weights scaled = weights;
        scaled[entry] = std::max(scaled[entry], least) * factor;
        if (scaled[entry] == weights[entry])
            return;
        const double sum = std::accumulate(scaled.begin(), scaled.end(), 0.0);
        for (double &weight : scaled)
            weight /= sum;
        add_tree(scaled);
    };
    for (const double factor : {0.1, 0.4, 0.75, 1.4, 2.5})
        add_scaled(0, factor, 1e-3);
    if (weights.size() == 2)
        return;
    // A rival that does not bind at the optimum is still priced in one tree.
    const double least = (1 - weights[0]) / double(4 * weights.size());
    constexpr std::size_t most_rivals = 8;
    for (std::size_t i = weights.size() - std::min(weights.size() - 1, most_rivals);
         i < weights.size(); ++i) {
        add_scaled(i, 2, least);
        add_scaled(i, 0.4, 0);
    }
}

double LagrangianBounds::bound(Index junction, ConstUsage usage) const {
    double bound = corridor_.junction(junction).from_start + usage[0];
    for (const PricedTree &tree : trees_)
        bound = std::max(bound, std::inner_product(usage.begin(), usage.end(), tree.prices.begin(),
                                                   tree.distances[junction]));
    return bound;
}

} // namespace kdsp
