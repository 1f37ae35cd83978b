// With the payoffs A shifted to be positive, the weights are the dual values, scaled, of the
// linear program "maximize sum(y) where y A <= 1", which the simplex method starts at y = 0.
#include "kdsp/constrained/game.hpp"

#include "kdsp/runtime/tolerances.hpp"

#include <numeric>

namespace kdsp {

Vector<double> solve_game(std::span<const double> payoffs, std::size_t width, Budget &budget) {

    const std::size_t plays = payoffs.size() / width;
    const std::size_t limit = plays + width; // the column of right-hand sides
    const auto [lowest, highest] = std::minmax_element(payoffs.begin(), payoffs.end());
    const double range = *highest > *lowest ? *highest - *lowest : 1;

    // One row for each weight, and the objective last.
    Vector<double> tableau((width + 1) * (limit + 1));
    const auto row = [&](std::size_t i) { return &tableau[i * (limit + 1)]; };
    double *const objective = row(width);
    std::fill_n(objective, plays, -1.0);
    for (std::size_t i = 0; i < width; ++i) {
        for (std::size_t play = 0; play < plays; ++play)
            row(i)[play] = 1 + (payoffs[play * width + i] - *lowest) / range;
        row(i)[plays + i] = row(i)[limit] = 1;
    }

    for (std::size_t pivots = 0; pivots < 4 * limit; ++pivots) {
        budget.spend(1 + tableau.size() / 8);
        const auto column = std::size_t(std::min_element(objective, objective + limit) - objective);
        const auto ratio = [&](std::size_t i) {
            return row(i)[column] > least_pivot ? row(i)[limit] / row(i)[column] : infinity;
        };
        std::size_t pivot = 0;
        for (std::size_t i = 1; i < width; ++i)
            pivot = ratio(i) < ratio(pivot) ? i : pivot;
        if (objective[column] > -least_pivot || ratio(pivot) == infinity)
            break;
        const double scale = 1 / row(pivot)[column];
        for (std::size_t j = 0; j <= limit; ++j)
            row(pivot)[j] *= scale;
        for (std::size_t i = 0; i <= width; ++i) {
            const double factor = i == pivot ? 0 : row(i)[column];
            for (std::size_t j = 0; j <= limit; ++j)
                row(i)[j] -= factor * row(pivot)[j];
        }
    }

    Vector<double> weights(width);
    for (std::size_t i = 0; i < width; ++i)
        weights[i] = objective[plays + i] > 0 ? objective[plays + i] : 0;
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double &weight : weights)
        weight = sum > 0 && sum < infinity ? weight / sum : 1 / double(width);
    return weights;
}

} // namespace kdsp
