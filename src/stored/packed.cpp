#include "kdsp/stored/packed.hpp"

namespace kdsp {
namespace {

// A cost or a weight for each direction of an edge.
using Pair = std::array<double, 2>;

enum Kind : std::uint8_t { same_both_ways, from_low_only, from_high_only, two_values };
constexpr std::size_t least_edge_bytes = 4;

Kind kind_of(const Edge &edge, Pair pair) {
    return edge.cost[1] == infinity   ? from_low_only
           : edge.cost[0] == infinity ? from_high_only
           : pair[0] == pair[1]       ? same_both_ways
                                      : two_values;
}

template <class PairOf>
Decimals begin_column(const Roads &roads, std::span<const Index> order, PairOf pair_of,
                      ByteWriter &writer) {
    Vector<Decimals::Sample> samples;
    for (std::size_t at = 0; at < order.size(); at += 1 + order.size() / Decimals::enough_samples)
        samples.push_back({pair_of(order[at])[roads.cost(2 * order[at]) < infinity ? 0 : 1]});
    return {samples, writer};
}

void put_pair(const Decimals &column, Kind kind, Pair pair, ByteWriter &writer) {
    column.put(writer, pair[kind == from_high_only ? 1 : 0]);
    if (kind == two_values)
        column.put(writer, pair[1]);
}

Pair take_pair(const Decimals &column, Kind kind, double closed, ByteReader &reader) {
    const double first = column.take(reader);
    return {kind == from_high_only ? closed : first, kind == two_values      ? column.take(reader)
                                                     : kind == from_low_only ? closed
                                                                             : first};
}

} // namespace

void write_packed_roads(const Roads &roads, std::span<const Index> order, ByteWriter &writer,
                        Budget &budget) {
    std::uint64_t last_id = 0;
    for (const std::int64_t id : roads.vertex_ids()) {
        budget.spend();
        writer.put_varint(std::uint64_t(id) - std::exchange(last_id, id));
    }
    const Decimals costs = begin_column(
        roads, order, [&](Index edge) { return roads.edges()[edge].cost; }, writer);
    Vertex last_low = 0;
    last_id = 0;
    for (const Index number : order) {
        budget.spend();
        const Edge &edge = roads.edges()[number];
        const auto [low, high] = edge.ends;
        const Kind kind = kind_of(edge, edge.cost);
        writer.put_varint(4 * std::uint64_t{low - std::exchange(last_low, low)} + kind);
        writer.put_varint(high - low);
        writer.put_varint(zigzag(std::uint64_t(edge.id) - std::exchange(last_id, edge.id)));
        put_pair(costs, kind, edge.cost, writer);
    }
}

void write_packed_weights(const Roads &roads, std::span<const double> weights,
                          std::span<const Index> order, ByteWriter &writer, Budget &budget) {
    const auto pair_of = [&](Index edge) { return Pair{weights[2 * edge], weights[2 * edge + 1]}; };
    const Decimals column = begin_column(roads, order, pair_of, writer);
    for (const Index edge : order) {
        budget.spend();
        const Kind kind = kind_of(roads.edges()[edge], pair_of(edge));
        writer.put(kind);
        put_pair(column, kind, pair_of(edge), writer);
    }
}

Array<std::int64_t> PackedDecoder::vertex_ids(ByteReader &reader, std::size_t count) {
    reader.expect(count, 1);
    Array<std::int64_t> ids(count, Contents::undefined);
    std::uint64_t last = 0;
    for (std::int64_t &id : ids) {
        budget_.spend();
        id = std::int64_t(last += reader.take_varint());
    }
    return ids;
}

Array<Edge> PackedDecoder::edges(ByteReader &reader, std::size_t count) {
    const Decimals costs(reader);
    reader.expect(count, least_edge_bytes);
    Array<Edge> edges(count, Contents::undefined);
    const auto vertex_after = [](Vertex vertex, std::uint64_t rise) {
        require(rise <= none - vertex, "an edge has invalid ends");
        return Vertex(vertex + rise);
    };
    Vertex low = 0;
    std::uint64_t id = 0;
    for (Edge &edge : edges) {
        budget_.spend();
        const std::uint64_t code = reader.take_varint();
        low = vertex_after(low, code / 4);
        edge.ends = {low, vertex_after(low, reader.take_varint())};
        edge.id = std::int64_t(id += unzigzag(reader.take_varint()));
        edge.cost = take_pair(costs, Kind(code % 4), infinity, reader);
    }
    return edges;
}

Array<double> PackedDecoder::weights(ByteReader &reader, const Roads &roads) {
    const Decimals column(reader);
    Array<double> weights(2 * roads.edges().size(), Contents::undefined);
    for (Arc arc = 0; arc < weights.size(); arc += 2) {
        budget_.spend();
        const auto kind = reader.take<Kind>();
        require(kind <= two_values, "an edge has an invalid overlap weight");
        std::ranges::copy(take_pair(column, kind, 0, reader), &weights[arc]);
    }
    return weights;
}

} // namespace kdsp
