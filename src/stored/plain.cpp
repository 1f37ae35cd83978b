#include "kdsp/stored/plain.hpp"

namespace kdsp {
namespace {

template <class T>
void take_all(ByteReader &reader, std::size_t count, Array<T> &items, Budget &budget) {
    reader.expect(count, sizeof(T));
    items.resize(count);
    for (T &item : items) {
        budget.spend();
        item = reader.take<T>();
    }
}

} // namespace

void write_plain_roads(const Roads &roads, std::span<const Index> order, ByteWriter &writer,
                       Budget &budget) {
    for (const std::int64_t id : roads.vertex_ids()) {
        budget.spend();
        writer.put(id);
    }
    for (const Index number : order) {
        budget.spend();
        const Edge &edge = roads.edges()[number];
        writer.put(edge.ends[0]);
        writer.put(edge.ends[1]);
        writer.put(edge.id);
        writer.put(edge.cost[0]);
        writer.put(edge.cost[1]);
    }
}

Array<std::int64_t> PlainDecoder::vertex_ids(ByteReader &reader, std::size_t count) {
    Array<std::int64_t> ids;
    take_all(reader, count, ids, budget_);
    return ids;
}

Array<Edge> PlainDecoder::edges(ByteReader &reader, std::size_t count) {
    reader.expect(count, plain_edge_bytes);
    Array<Edge> edges(count, Contents::undefined);
    for (Edge &edge : edges) {
        budget_.spend();
        for (Vertex &end : edge.ends)
            end = reader.take<Vertex>();
        edge.id = reader.take<std::int64_t>();
        for (double &cost : edge.cost)
            cost = reader.take<double>();
    }
    return edges;
}

Array<double> PlainDecoder::weights(ByteReader &reader, const Roads &roads) {
    Array<double> weights;
    take_all(reader, 2 * roads.edges().size(), weights, budget_);
    return weights;
}

void PlainDecoder::points(ByteReader &reader, Ends /*ends*/, const Line &shape,
                          Array<double> &values) {
    take_all(reader, reader.take<std::uint32_t>() * shape.dimensions(), values, budget_);
}

void PlainDecoder::end_points(ByteReader &reader, std::size_t snappable) {
    reader.take_bytes(snappable * sizeof(Arc));
}

} // namespace kdsp
