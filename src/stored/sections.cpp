#include "kdsp/stored/sections.hpp"

#include "kdsp/hierarchy/contraction.hpp"
#include "kdsp/stored/lines.hpp"
#include "kdsp/stored/packed.hpp"

#include <cmath>
#include <string_view>

namespace kdsp {
namespace {

constexpr std::uint32_t tag(std::string_view letters) {
    std::uint32_t code = 0;
    for (std::size_t at = letters.size(); at-- > 0;)
        code = code << 8 | std::uint8_t(letters[at]);
    return code;
}

Array<double> read_weights(ByteReader &reader, Decoder &decoder, const Roads &roads,
                           Budget &budget) {
    Array<double> weights = decoder.weights(reader, roads);
    require(!weights.empty(), "a section is empty");
    double total = 0;
    for (Arc arc = 0; arc < weights.size(); ++arc) {
        budget.spend();
        const double weight = weights[arc];
        total += weight;
        // The builder's sum, in another order, was within the limit.
        require(!std::signbit(weight) && total <= 2 * max_total_cost &&
                    (weight == 0 || roads.cost(arc) < infinity) &&
                    (roads.directed() || weight == weights[arc & ~Arc{1}]),
                "an edge has an invalid overlap weight");
    }
    return weights;
}

void write_restrictions(const Restrictions &restrictions, ByteWriter &writer, Budget &budget) {
    for (Index number = 0; number < restrictions.size(); ++number) {
        budget.spend(restrictions.path(number).size());
        writer.put(Index(restrictions.path(number).size()));
        for (const std::int64_t id : restrictions.path(number))
            writer.put(id);
        writer.put(restrictions.penalty(number));
    }
}

Sequences read_restrictions(ByteReader &reader, const Roads &roads, Budget &budget) {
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
    return sequences;
}

void write_ranks(std::span<const Rank> ranks, ByteWriter &writer, Budget &budget) {
    for (const Rank rank : ranks) {
        budget.spend();
        writer.put(rank);
    }
}

Array<Rank> read_ranks(ByteReader &reader, const Roads &roads, Budget &budget) {
    Array<Rank> ranks(roads.vertex_ids().size());
    Array<bool> is_taken(ranks.size());
    for (Rank &rank : ranks) {
        budget.spend();
        rank = reader.take<Rank>();
        require(rank < ranks.size() && !std::exchange(is_taken[rank], true),
                "a vertex has an invalid rank");
    }
    return ranks;
}

} // namespace

void write_sections(const Network &network, std::span<const Index> order, ByteWriter &writer,
                    Budget &budget) {
    const auto section = [&](std::string_view letters, auto write) {
        writer.put(tag(letters));
        writer.put(std::uint64_t{0});
        const std::size_t first = writer.size();
        write();
        writer.put_at(first - sizeof(std::uint64_t), std::uint64_t{writer.size() - first});
    };
    if (const std::span<const double> weights = network.overlap_weights(); !weights.empty())
        section("WGHT", [&] { write_packed_weights(network, weights, order, writer, budget); });
    if (const Turns *turns = network.turns())
        section("TURN",
                [&] { write_restrictions(turns->matcher().sequences(budget), writer, budget); });
    if (const Lines *lines = network.lines())
        section("LINE", [&] { write_lines(network, *lines, order, writer, budget); });
    if (const std::span<const Rank> ranks = network.hierarchy().ranks; !ranks.empty())
        section("RANK", [&] { write_ranks(ranks, writer, budget); });
}

Layers read_sections(ByteReader reader, Decoder &decoder, const Roads &roads, ImageWriter *image,
                     Budget &budget) {
    const auto take_section = [&](std::string_view letters) {
        if (reader.left() == 0 || ByteReader(reader).take<std::uint32_t>() != tag(letters))
            return ByteReader({});
        reader.take<std::uint32_t>();
        const ByteReader contents = reader.take_bytes(reader.take<std::uint64_t>());
        require(contents.left() > 0, "a section is empty");
        return contents;
    };
    std::array sections{take_section("WGHT"), take_section("TURN"), take_section("LINE"),
                        take_section("RANK")};
    require(reader.left() == 0, "a section is unknown or out of order");
    auto &[weights, restrictions, lines, ranks] = sections;

    Layers layers;
    if (weights.left() > 0)
        layers.overlap_weights =
            shelved<ConstArray<double>>(read_weights(weights, decoder, roads, budget), image);
    if (ranks.left() > 0)
        layers.hierarchy =
            shelved(contract(roads, read_ranks(ranks, roads, budget), budget), image);
    const std::span<const Rank> new_numbers = image != nullptr && layers.hierarchy.has_shortcuts()
                                                  ? layers.hierarchy.ranks
                                                  : std::span<const Rank>();
    layers.renumbering = renumbering_by(new_numbers, budget);
    if (restrictions.left() > 0) {
        States states(roads, read_restrictions(restrictions, roads, budget),
                      layers.renumbering.originals, budget);
        layers.renumbering = {};
        if (!new_numbers.empty())
            layers.renumbering = shelved(renumbering_of(states, new_numbers, budget), image);
        layers.turns = shelved(Turns(roads, shelved(std::move(states), image), budget), image);
    } else if (!new_numbers.empty()) {
        layers.ranked_graph =
            shelved(renumbered(roads.graph(), new_numbers, layers.renumbering, budget), image);
    }
    if (lines.left() > 0) {
        layers.lines = shelved(read_lines(lines, decoder, roads, image, budget), image);
        layers.line_index = shelved(LineIndex(roads, *layers.lines, budget), image);
    }
    for (const ByteReader &section : sections)
        require(section.left() == 0, "a section has an invalid length");
    return layers;
}

} // namespace kdsp
