// Format 3 gives back every id, cost and coordinate bit for bit.
#include "kdsp/network/builder.hpp"
#include "kdsp/stored/decimals.hpp"
#include "kdsp/stored/format.hpp"

#include <cfloat>
#include <cmath>
#include <gtest/gtest.h>
#include <map>
#include <random>

namespace kdsp {
namespace {

std::uint64_t bits(double value) {
    return std::bit_cast<std::uint64_t>(value);
}

// Mostly of one style, which decides the places of its column, and now and then of any.
double draw(std::mt19937_64 &random, unsigned style) {
    const double degrees = double(random() % 1'800'000'000) / 1e7;
    switch (random() % 8 == 0 ? random() % 6 : style) {
    case 0:
        return double(random() % 1000);
    case 1:
        return degrees;
    case 2:
        return -degrees + 0.3;
    case 3:
        return std::sqrt(degrees) * 1e6;
    case 4:
        return std::bit_cast<double>(random());
    default:
        return std::array{
            0.0, -0.0, DBL_TRUE_MIN, DBL_MAX, -DBL_MAX, 0x1p53, infinity, double(NAN)}[random() %
                                                                                       8];
    }
}

TEST(Format3, DecimalsLoseNothing) {
    std::mt19937_64 random(1);
    for (unsigned style = 0; style < 6; ++style) {
        std::vector<Decimals::Sample> values(2000);
        for (Decimals::Sample &sample : values)
            sample = {draw(random, style), draw(random, style)};
        std::vector<std::uint8_t> bytes(20 * values.size());
        ByteWriter writer(bytes.data());
        const Decimals written(values, writer);
        for (const auto [value, reference] : values)
            written.put(writer, value, reference);

        ByteReader reader(std::span(bytes).first(writer.size()));
        const Decimals read(reader);
        for (const auto [value, reference] : values)
            ASSERT_EQ(bits(read.take(reader, reference)), bits(value)) << style;
        EXPECT_EQ(reader.left(), 0U);
    }
}

TEST(Format3, ShiftedDegreesTakeThreeBytes) {
    std::vector<Decimals::Sample> values;
    for (int step = 1; step <= 100; ++step)
        values.push_back(
            {(91'234'567 + 4321 * step) / 1e7 + 2.7, (91'234'567 + 4321 * (step - 1)) / 1e7 + 2.7});
    ByteWriter counter;
    const Decimals column(values, counter);
    for (const auto [value, reference] : values)
        column.put(counter, value, reference);
    EXPECT_LE(counter.size(), 1 + 3 * values.size());
}

// Each open arc with all that is known of it.
std::vector<std::vector<std::uint64_t>> contents(const Network &network) {
    std::vector<std::vector<std::uint64_t>> arcs;
    for (Arc arc = 0; arc < 2 * network.edges().size(); ++arc) {
        if (network.cost(arc) == infinity)
            continue;
        const Line line = network.lines()->of_arc(arc);
        auto &words = arcs.emplace_back(std::vector<std::uint64_t>{
            std::uint64_t(network.edges()[arc / 2].id),
            std::uint64_t(network.vertex_ids()[network.tail(arc)]),
            std::uint64_t(network.vertex_ids()[network.head(arc)]), bits(network.cost(arc)),
            bits(network.overlap_weights()[arc]), line.has_z, line.has_m, line.source,
            line.can_snap});
        for (std::size_t at = 0; at < line.value_count(); ++at)
            words.push_back(bits(line.value(at)));
    }
    std::sort(arcs.begin(), arcs.end());
    return arcs;
}

Network random_network(std::mt19937_64 &random, unsigned style, Budget &budget) {
    const auto finite = [&](double most) {
        const double value = draw(random, style);
        return std::abs(value) <= most ? value : 1;
    };
    const auto id = [&] {
        return std::array<std::int64_t, 3>{INT64_MIN, INT64_MAX - 7, -3}[random() % 3] +
               std::int64_t(random() % 8);
    };
    NetworkBuilder builder(style % 2 == 0);
    const auto on_a_plane = [](void * /*context*/, std::int32_t /*srid*/, double *half_turn) {
        *half_turn = 0;
        return true;
    };
    builder.begin_lines(true, true, {nullptr, on_a_plane, nullptr, nullptr});
    std::map<std::int64_t, std::array<double, 2>> places;
    for (int count = 0; count < 300; ++count) {
        const double cost = std::abs(finite(1e300));
        const KdspEdge row{id(), id(), id(), cost,
                           std::array{cost, -1.0, finite(1e300)}[random() % 3]};
        builder.add({&row, 1}, budget);
        builder.add_overlap_weights(std::array{std::abs(finite(1e300))}, budget);

        KdspLine line{KDSP_LINE_SOUND,         0, random() % 3 == 0, random() % 3 == 0,
                      2 + Index(random() % 3), {}};
        std::vector<double> values;
        for (Index point = 0; point < line.count; ++point) {
            std::array place{finite(DBL_MAX), finite(DBL_MAX)};
            if ((point == 0 || point + 1 == line.count) && random() % 4 != 0)
                place =
                    places.try_emplace(point == 0 ? row.source : row.target, place).first->second;
            values.insert(values.end(), place.begin(), place.end());
            for (int more = line.has_z + line.has_m; more > 0; --more)
                values.push_back(draw(random, style));
        }
        line.coordinates = values.data();
        builder.lines().add(line, random() % 2 == 0);
    }
    return builder.finish(budget);
}

TEST(Format3, NetworksLoseNothing) {
    std::mt19937_64 random(1);
    for (unsigned run = 0; run < 24; ++run) {
        Budget budget;
        const Network network = random_network(random, run % 6, budget);
        std::vector<std::uint8_t> stored(stored_size(network, true, budget));
        store_network(network, true, stored.data(), budget);
        EXPECT_EQ(contents(load_network(stored, nullptr, budget).network), contents(network))
            << run;
    }
}

} // namespace
} // namespace kdsp
