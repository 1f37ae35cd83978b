// Adds restrictions, stops and the other options to a generated case.
#include "case.hpp"
#include "dice.hpp"

#include <algorithm>

namespace oracle {
namespace {

bool is_open(double cost) {
    return cost >= 0 && cost < infinity;
}

// A cost of the case's own kind, so that sums tie as often as the edges' do.
double some_cost(const Case &input, Dice &dice) {
    const double cost = dice.one_of(input.rows).cost;
    return is_open(cost) ? cost : 0;
}

// Mostly a walk that can be travelled. It may turn back, or begin inside an earlier one.
Ids some_sequence(const Case &input, Dice &dice) {
    Ids path{dice.one_of(input.rows).id};
    if (!input.restrictions.empty() && dice.one_in(3)) {
        path = dice.one_of(input.restrictions).path;
        if (dice.one_in(2))
            path.erase(path.begin());
        else if (!dice.one_in(4))
            path.pop_back();
    }
    const auto row = std::find_if(input.rows.begin(), input.rows.end(),
                                  [&](const KdspEdge &one) { return one.id == path.back(); });
    if (row == input.rows.end())
        return {path.back(), path.back()};
    std::int64_t at = dice.one_in(3) ? row->source : row->target;
    for (const std::size_t length = dice.pick({2, 2, 3, 3, 4}); path.size() < length;) {
        const bool may_turn_back = dice.one_in(12);
        Rows next;
        for (const KdspEdge &other : input.rows)
            if ((other.source == at || other.target == at) &&
                (may_turn_back || other.id != path.back()))
                next.push_back(other);
        const KdspEdge taken = next.empty() ? KdspEdge{999, at, at, 0, 0} : dice.one_of(next);
        path.push_back(taken.id);
        at = taken.source == at ? taken.target : taken.source;
    }
    return path;
}

void add_restrictions(Case &input, unsigned extras, Dice &dice) {
    if (dice.one_in(4)) {
        const std::int64_t vertex = dice.one_of(input.rows).target;
        input.rows.push_back({998, vertex, vertex, some_cost(input, dice), some_cost(input, dice)});
    }
    for (int count = 1 + dice.below(12); count > 0; --count) {
        Restriction restriction{some_sequence(input, dice), dice.pick({-1.0, infinity})};
        if ((extras & penalties) != 0 && ((extras & bans) == 0 || dice.one_in(2)))
            restriction.cost = some_cost(input, dice) * dice.pick({1, 1, 4});
        input.restrictions.push_back(restriction);
    }
}

void add_stops(Case &input, Dice &dice) {
    Query &query = input.query;
    for (int count = dice.pick({1, 1, 2, 3}); count > 0; --count)
        query.via.push_back(dice.one_in(32) ? 997 : dice.one_of(input.rows).target);
    if (dice.one_in(6))
        query.end_vid = query.start_vid;
}

// Moves most waypoints onto edges, and often onto the same one. No two are at one spot.
void add_points(Case &input, Dice &dice) {
    std::vector<std::size_t> open;
    for (std::size_t row = 0; row < input.rows.size(); ++row)
        if (is_open(input.rows[row].cost) || is_open(input.rows[row].reverse_cost))
            open.push_back(row);
    std::vector<std::int64_t *> waypoints{&input.query.start_vid, &input.query.end_vid};
    for (std::int64_t &stop : input.query.via)
        waypoints.push_back(&stop);
    std::vector<double> shares{0.5, 0.25, 0.875, 0.375, dice.pick({0.0625, 0.3})};
    std::rotate(shares.begin(), shares.begin() + dice.below(5), shares.end());
    for (std::size_t number = 0; number < waypoints.size() && !open.empty(); ++number) {
        if (dice.one_in(4))
            continue;
        if (number > 1 && dice.one_in(8)) {
            *waypoints[number] = *waypoints[dice.below(int(number))];
            continue;
        }
        *waypoints[number] = 1000 + std::int64_t(number);
        const std::size_t row =
            !input.points.empty() && dice.one_in(3) ? input.points.back().row : dice.one_of(open);
        input.points.push_back({*waypoints[number], row, shares[number]});
        // As where each direction of a street has a row of its own.
        const KdspEdge &street = input.rows[row];
        const auto twin = std::find_if(open.begin(), open.end(), [&](std::size_t other) {
            return input.rows[other].source == street.target &&
                   input.rows[other].target == street.source && input.rows[other].id != street.id;
        });
        if (twin != open.end() && dice.one_in(2))
            input.points.push_back({*waypoints[number], *twin, 1 - shares[number]});
    }
}

} // namespace

Case generate(Generator generator, unsigned extras, std::span<const std::uint8_t> bytes) {
    const std::size_t own = extras == 0 ? 0 : std::min(extra_bytes, bytes.size());
    Case input = generator(bytes.subspan(own));
    if (extras == 0 || input.rows.empty())
        return input;
    Dice dice(bytes.first(own));
    Query &query = input.query;
    query.wants_path_size = true;
    if ((extras & (natural | weights | penalties | stops)) != 0 && query.uses_all_paths())
        query.method = query.method == KDSP_EXACT ? KDSP_SSVP_DML : KDSP_SSVP_GREEDY;
    if ((extras & natural) != 0)
        query.local_optimality = dice.pick({0.2, 0.5, 1.0, 0.25, 0.75, 0.4, 1e-6});
    if ((extras & stops) != 0)
        add_stops(input, dice);
    for (int count = (extras & avoid) != 0 ? 1 + dice.below(3) : 0; count > 0; --count)
        query.avoid.push_back(dice.one_in(16) ? 999 : dice.one_of(input.rows).id);
    if ((extras & (bans | penalties)) != 0)
        add_restrictions(input, extras, dice);
    if ((extras & points) != 0)
        add_points(input, dice);
    if ((extras & weights) != 0) {
        const bool has_zeros = dice.one_in(2);
        while (input.weights.size() < input.rows.size())
            input.weights.push_back(has_zeros && dice.one_in(3) ? 0 : some_cost(input, dice));
    }
    return input;
}

} // namespace oracle
