#include "kdsp/stored/sections.hpp"

#include "kdsp/hierarchy/contraction.hpp"
#include "kdsp/stored/lines.hpp"

#include <cmath>

namespace kdsp {
namespace {

using Order = std::span<const Index>;

void write_weights(const Network &network, Order order, ByteWriter &writer, Budget &budget) {
    for (const Index edge : order) {
        budget.spend();
        for (const Side side : both_sides)
            writer.put(network.overlap_weights()[2 * edge + side]);
    }
}

void read_weights(ByteReader &reader, const Roads &roads, Layers &layers, Budget &budget) {
    Array<double> weights(2 * roads.edges().size(), Contents::undefined);
    double total = 0;
    for (Arc arc = 0; arc < weights.size(); ++arc) {
        budget.spend();
        const double weight = weights[arc] = reader.take<double>();
        total += weight;
        // The builder's sum, in another order, was within the limit.
        require(!std::signbit(weight) && total <= 2 * max_total_cost &&
                    (weight == 0 || roads.cost(arc) < infinity) &&
                    (roads.directed() || weight == weights[arc & ~Arc{1}]),
                "an edge has an invalid overlap weight");
    }
    layers.overlap_weights = std::move(weights);
}

void write_turns(const Network &network, Order /*order*/, ByteWriter &writer, Budget &budget) {
    const Restrictions restrictions = network.turns()->matcher().sequences(budget);
    for (Index number = 0; number < restrictions.size(); ++number) {
        budget.spend(restrictions.path(number).size());
        writer.put(Index(restrictions.path(number).size()));
        for (const std::int64_t id : restrictions.path(number))
            writer.put(id);
        writer.put(restrictions.penalty(number));
    }
}

void read_turns(ByteReader &reader, const Roads &roads, Layers &layers, Budget &budget) {
    Restrictions restrictions;
    std::array<std::int64_t, KDSP_MAX_RESTRICTION> ids{};
    while (reader.left() > 0) {
        const auto length = reader.take<Index>();
        require(length >= 2 && length <= ids.size(), "a restriction has an invalid length");
        budget.spend(length);
        const std::span<std::int64_t> path(ids.data(), length);
        for (std::int64_t &id : path)
            id = reader.take<std::int64_t>();
        const auto penalty = reader.take<double>();
        require(penalty > 0, "a restriction has an invalid cost");
        require(restrictions.size() == 0 || std::ranges::lexicographical_compare(
                                                restrictions.path(restrictions.size() - 1), path),
                "the restrictions are out of order");
        restrictions.add(path, penalty);
    }
    Sequences sequences = find_sequences(roads, std::move(restrictions), budget);
    require(sequences.ignored == 0, "a restriction cannot be travelled");
    layers.turns.emplace(roads, States(roads, std::move(sequences), budget), budget);
}

void write_ranks(const Network &network, Order /*order*/, ByteWriter &writer, Budget &budget) {
    for (const Rank rank : network.hierarchy().ranks) {
        budget.spend();
        writer.put(rank);
    }
}

void read_ranks(ByteReader &reader, const Roads &roads, Layers &layers, Budget &budget) {
    Array<Rank> ranks(roads.vertex_ids().size());
    Array<bool> is_taken(ranks.size());
    for (Rank &rank : ranks) {
        budget.spend();
        rank = reader.take<Rank>();
        require(rank < ranks.size() && !std::exchange(is_taken[rank], true),
                "a vertex has an invalid rank");
    }
    layers.hierarchy = contract(roads, std::move(ranks), budget);
}

struct Section {
    std::array<char, 5> tag;
    bool (*is_present)(const Network &);
    void (*write)(const Network &, Order, ByteWriter &, Budget &);
    void (*read)(ByteReader &, const Roads &, Layers &, Budget &);

    std::uint32_t code() const {
        return ByteReader({reinterpret_cast<const std::uint8_t *>(tag.data()), 4}).take<Index>();
    }
};

constexpr Section sections[] = {
    {{"WGHT"},
     [](const Network &network) { return !network.overlap_weights().empty(); },
     write_weights,
     read_weights},
    {{"TURN"},
     [](const Network &network) { return network.turns() != nullptr; },
     write_turns,
     read_turns},
    {{"LINE"},
     [](const Network &network) { return network.line_index() != nullptr; },
     write_lines,
     read_lines},
    {{"RANK"},
     [](const Network &network) { return !network.hierarchy().ranks.empty(); },
     write_ranks,
     read_ranks},
};

} // namespace

void write_sections(const Network &network, Order order, ByteWriter &writer, Budget &budget) {
    for (const Section &section : sections) {
        if (!section.is_present(network))
            continue;
        writer.put(section.code());
        writer.put(std::uint64_t{0});
        const std::size_t first = writer.size();
        section.write(network, order, writer, budget);
        writer.put_at(first - sizeof(std::uint64_t), std::uint64_t{writer.size() - first});
    }
}

Layers read_sections(ByteReader reader, const Roads &roads, Budget &budget) {
    Layers layers;
    for (const Section &section : sections) {
        if (reader.left() == 0 || ByteReader(reader).take<std::uint32_t>() != section.code())
            continue;
        reader.take<std::uint32_t>();
        ByteReader contents = reader.take_bytes(reader.take<std::uint64_t>());
        require(contents.left() > 0, "a section is empty");
        section.read(contents, roads, layers, budget);
        require(contents.left() == 0, "a section has an invalid length");
    }
    require(reader.left() == 0, "a section is unknown or out of order");
    return layers;
}

} // namespace kdsp
