#include "case.hpp"

#include "dice.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>

namespace oracle {
namespace {

enum class Costs { few, with_zeros, whole, equal, tenths, real, magnitudes };

// Rolls costs of one kind, rows and options.
class CaseDice : public Dice {
public:
    explicit CaseDice(std::span<const std::uint8_t> bytes) : Dice(bytes), costs_(Costs(below(7))) {}

    double cost() {
        const int roll = below(256);
        switch (costs_) {
        case Costs::few:
            return 1 + roll % 4;
        case Costs::with_zeros:
            return roll % 4;
        case Costs::whole:
            return 1 + roll;
        case Costs::equal:
            return 1;
        case Costs::tenths:
            return (1 + roll % 7) / 10.0;
        case Costs::real:
            return std::sqrt(2 + roll * 1.37);
        case Costs::magnitudes:
            break;
        }
        return std::sqrt(2 + roll) * pick({1.0, 1.0, 1e-3, 1e3, 1e-9, 1e9});
    }

    // Mostly two-way at one cost.
    KdspEdge row(std::int64_t id, std::int64_t source, std::int64_t target) {
        const double there = cost();
        switch (below(10)) {
        case 7:
            return {id, source, target, there, cost()};
        case 8:
            return {id, source, target, there, -1};
        case 9:
            return {id, source, target, pick({-1.0, infinity}), one_in(6) ? -1 : there};
        default:
            return {id, source, target, there, there};
        }
    }

    Case options() {
        Case input;
        input.directed = !one_in(2);
        input.query.method = KdspMethod(below(4));
        input.query.measure = KdspMeasure(below(5));
        input.query.k = pick({2, 3, 3, 4, 5, 2, 3, 4, 6, 1});
        input.query.theta = pick({0.5, 0.5, 0.0, 1.0, 0.1, 0.2, 0.25, 0.3, 0.4, 0.6, 0.75, 0.9});
        input.query.max_stretch = one_in(3) ? pick({2.0, 1.5, 1.25, 1.2, 1.0, 3.0}) : infinity;
        return input;
    }

private:
    Costs costs_;
};

Case streets(CaseDice dice, int least_side) {
    Case input = dice.options();
    const int width = least_side + dice.below(3);
    const int crossings = width * (least_side + dice.below(3));
    input.query.start_vid = dice.one_in(2) ? dice.below(crossings) : 0;
    input.query.end_vid = dice.one_in(2) ? dice.below(crossings) : crossings - 1;

    int vertices = crossings;
    const auto add = [&](int from, int to) {
        input.rows.push_back(dice.row(std::int64_t(input.rows.size()) + 1, from, to));
    };
    const auto street = [&](int from, int to) {
        if (dice.one_in(7))
            return;
        for (int bends = dice.pick({0, 0, 0, 1, 1, 2}); bends > 0; --bends) {
            add(from, vertices);
            from = vertices++;
        }
        add(from, to);
        if (dice.one_in(16))
            add(to, from);
        if (dice.one_in(16))
            add(from, vertices++);
    };
    for (int crossing = 0; crossing < crossings; ++crossing) {
        if ((crossing + 1) % width != 0)
            street(crossing, crossing + 1);
        if (crossing + width < crossings)
            street(crossing, crossing + width);
    }
    if (dice.one_in(4))
        input.query.start_vid = dice.below(vertices);
    if (dice.one_in(4))
        input.query.end_vid = dice.below(vertices);
    return input;
}

std::string literal(double value) {
    if (value == infinity)
        return "infinity";
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string literal(const Ids &ids) {
    std::string text = "{";
    for (const std::int64_t id : ids)
        text += std::to_string(id) + ", ";
    return text + '}';
}

} // namespace

Ids Query::waypoints() const {
    Ids all{start_vid};
    all.insert(all.end(), via.begin(), via.end());
    all.push_back(end_vid);
    return all;
}

Case tangle(std::span<const std::uint8_t> bytes) {
    CaseDice dice(bytes);
    Case input = dice.options();
    const int vertices = 2 + dice.below(7);
    const auto spacing = dice.pick<std::int64_t>({1, 1, -3, INT64_MAX / 7, INT64_MIN / 7});
    input.query.end_vid = spacing * (1 + dice.below(vertices - 1));
    for (int id = vertices + dice.below(11); id > 0; --id) {
        const int source = dice.below(vertices);
        const int target =
            (source + (dice.one_in(16) ? 0 : 1 + dice.below(vertices - 1))) % vertices;
        input.rows.push_back(
            dice.row(dice.one_in(4) ? dice.below(3) - 1 : id, source * spacing, target * spacing));
    }
    return input;
}

Case village(std::span<const std::uint8_t> bytes) {
    return streets(CaseDice(bytes), 2);
}

Case town(std::span<const std::uint8_t> bytes) {
    return streets(CaseDice(bytes), 6);
}

Case grid(int side) {
    Case input;
    std::uint64_t state = 1;
    const auto add = [&](int from, int to) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        const auto cost = double(100 + (state >> 33) % 100);
        input.rows.push_back({std::int64_t(input.rows.size()) + 1, from, to, cost, cost});
    };
    for (int vertex = 0; vertex < side * side; ++vertex) {
        if ((vertex + 1) % side != 0)
            add(vertex, vertex + 1);
        if (vertex + side < side * side)
            add(vertex, vertex + side);
    }
    input.query.end_vid = side * side - 1;
    return input;
}

std::ostream &operator<<(std::ostream &out, const Case &input) {
    constexpr std::array methods{"EXACT", "SSVP_DML", "SSVP_GREEDY", "FINDKSPD"};
    constexpr std::array measures{"JACCARD", "ARITHMETIC", "GEOMETRIC", "LONGER", "SHORTER"};
    out << std::boolalpha << "Case{" << input.directed << ", {";
    for (const KdspEdge &row : input.rows)
        out << '{' << row.id << ", " << row.source << ", " << row.target << ", "
            << literal(row.cost) << ", " << literal(row.reverse_cost) << "}, ";
    const Query &query = input.query;
    out << "}, {" << query.start_vid << ", " << query.end_vid << ", KDSP_"
        << methods.at(query.method) << ", KDSP_" << measures.at(query.measure) << ", " << query.k
        << ", " << literal(query.theta) << ", " << literal(query.max_stretch) << ", "
        << query.time_limit << ", " << query.step_limit << ", " << query.fill << ", "
        << literal(query.local_optimality) << ", " << literal(query.via) << ", "
        << literal(query.avoid) << ", " << query.wants_path_size << "}, {";
    for (const Restriction &restriction : input.restrictions)
        out << '{' << literal(restriction.path) << ", " << literal(restriction.cost) << "}, ";
    out << "}, {";
    for (const double weight : input.weights)
        out << literal(weight) << ", ";
    out << "}, {";
    for (const Point &point : input.points)
        out << '{' << point.vid << ", " << point.row << ", " << literal(point.share) << "}, ";
    return out << "}}";
}

} // namespace oracle
