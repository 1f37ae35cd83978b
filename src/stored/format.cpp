#include "kdsp/stored/format.hpp"

#include "kdsp/stored/checksum.hpp"
#include "kdsp/stored/sections.hpp"

#include <cmath>
#include <tuple>

namespace kdsp {
namespace {

constexpr std::uint32_t magic = 0x5053444b; // "KDSP"
constexpr std::size_t header_bytes = 20;
constexpr std::size_t vertex_bytes = 8;
constexpr std::size_t edge_bytes = 32;
constexpr std::size_t checksum_bytes = 4;

// The numbers of the edges that are stored, in their order there.
Array<Index> stored_order(const Network &network, std::uint32_t format, Budget &budget) {
    Array<Index> order;
    order.reserve(network.edges().size());
    for (Vertex vertex = 0; vertex < network.vertex_ids().size(); ++vertex) {
        const auto keep = [&](Index number) {
            budget.spend();
            if (network.edges()[number].ends[0] == vertex && network.edges()[number].is_open())
                order.push_back(number);
        };
        budget.spend();
        if (format > 1)
            for (const Index loop : network.loops_at(vertex))
                keep(loop);
        for (const Link &link : network.graph().links(forward, vertex))
            keep(Graph::edge_of(link.label));
    }
    return order;
}

// All but the checksum.
void write(const Network &network, std::uint32_t format, ByteWriter &writer, Budget &budget) {
    const Array<Index> order = stored_order(network, format, budget);
    for (const std::uint32_t field : {magic, format, std::uint32_t{network.directed()},
                                      Index(network.vertex_ids().size()), Index(order.size())})
        writer.put(field);
    for (const std::int64_t id : network.vertex_ids()) {
        budget.spend();
        writer.put(id);
    }
    for (const Index number : order) {
        budget.spend();
        const Edge &edge = network.edges()[number];
        writer.put(edge.ends[0]);
        writer.put(edge.ends[1]);
        writer.put(edge.id);
        writer.put(edge.cost[0]);
        writer.put(edge.cost[1]);
    }
    if (format > 1)
        write_sections(network, order, writer, budget);
}

Array<std::int64_t> read_vertex_ids(ByteReader reader, Budget &budget) {
    Array<std::int64_t> ids(reader.left() / vertex_bytes);
    for (Vertex vertex = 0; vertex < ids.size(); ++vertex) {
        budget.spend();
        ids[vertex] = reader.take<std::int64_t>();
        require(vertex == 0 || ids[vertex - 1] < ids[vertex], "the vertices are out of order");
    }
    return ids;
}

Array<Edge> read_edges(ByteReader reader, std::size_t vertex_count, bool directed, bool with_loops,
                       Budget &budget) {
    Array<Edge> edges(reader.left() / edge_bytes);
    const auto key = [&](Index number) { return std::tie(edges[number].ends, edges[number].id); };
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        Edge edge{};
        for (Vertex &end : edge.ends)
            end = reader.take<Vertex>();
        edge.id = reader.take<std::int64_t>();
        for (double &cost : edge.cost) {
            cost = reader.take<double>();
            require(cost >= 0 && !std::signbit(cost), "an edge has an invalid cost");
        }
        require((edge.ends[0] < edge.ends[1] || (with_loops && edge.is_loop())) &&
                    edge.ends[1] < vertex_count,
                "an edge has invalid ends");
        require(edge.is_open(), "an edge is closed both ways");
        require(directed || edge.cost[0] == edge.cost[1], "an undirected edge has two costs");
        edges[number] = edge;
        require(number == 0 || key(number - 1) < key(number), "the edges are out of order");
    }
    return edges;
}

} // namespace

std::size_t stored_size(const Network &network, std::uint32_t format, Budget &budget) {
    if (format == 1)
        return header_bytes + vertex_bytes * network.vertex_ids().size() +
               edge_bytes * network.open_edge_count() + checksum_bytes;
    ByteWriter counter;
    write(network, format, counter, budget);
    return counter.size() + checksum_bytes;
}

void store_network(const Network &network, std::uint32_t format, std::uint8_t *bytes,
                   Budget &budget) {
    ByteWriter writer(bytes);
    write(network, format, writer, budget);
    writer.put(crc32c({bytes, writer.size()}, budget));
}

Loaded load_network(std::span<const std::uint8_t> bytes, Budget &budget) {
    require(bytes.size() >= header_bytes + checksum_bytes, "the value is too short");
    const std::span<const std::uint8_t> body = bytes.first(bytes.size() - checksum_bytes);
    ByteReader reader(body);
    require(reader.take<std::uint32_t>() == magic, "the value does not begin as a graph does");
    require(ByteReader(bytes.last(checksum_bytes)).take<std::uint32_t>() == crc32c(body, budget),
            "the checksum does not match");

    const auto format = reader.take<std::uint32_t>();
    if (format > latest_format)
        throw Failure{KDSP_NEWER_FORMAT, "the graph was stored by a later release"};
    const auto flags = reader.take<std::uint32_t>();
    require(format >= 1 && flags <= 1, "the header is invalid");
    const bool directed = flags == 1;
    const bool is_prepared = format > 1;
    const std::uint64_t vertex_count = reader.take<Index>();
    const std::uint64_t edge_count = reader.take<Index>();
    const ByteReader vertex_list = reader.take_bytes(vertex_count * vertex_bytes);
    const ByteReader edge_list = reader.take_bytes(edge_count * edge_bytes);
    require(vertex_count <= 2 * max_edges && edge_count <= max_edges &&
                (is_prepared || reader.left() == 0),
            "the size does not match the header");

    Array<std::int64_t> ids = read_vertex_ids(vertex_list, budget);
    Array<Edge> edges = read_edges(edge_list, vertex_count, directed, is_prepared, budget);
    Roads roads(std::move(ids), std::move(edges), directed, budget);
    Layers layers = read_sections(reader, roads, budget);
    return {{std::move(roads), std::move(layers)}, format};
}

} // namespace kdsp
