#include "kdsp/stored/format.hpp"

#include "kdsp/network/surveyor.hpp"
#include "kdsp/stored/checksum.hpp"
#include "kdsp/stored/packed.hpp"
#include "kdsp/stored/plain.hpp"
#include "kdsp/stored/sections.hpp"

#include <cmath>
#include <tuple>

namespace kdsp {
namespace {

constexpr std::uint32_t magic = 0x5053444b; // "KDSP"
constexpr std::size_t header_bytes = 20;
constexpr std::size_t checksum_bytes = 4;

// The numbers of the edges that are stored, in their order there.
Array<Index> stored_order(const Network &network, bool is_prepared, Budget &budget) {
    Array<Index> order;
    order.reserve(network.edges().size());
    for (Vertex vertex = 0; vertex < network.vertex_ids().size(); ++vertex) {
        const auto keep = [&](Index number) {
            budget.spend();
            if (network.edges()[number].ends[0] == vertex && network.edges()[number].is_open())
                order.push_back(number);
        };
        budget.spend();
        if (is_prepared)
            for (const Index loop : network.loops_at(vertex))
                keep(loop);
        for (const Link &link : network.graph().links(forward, vertex))
            keep(Graph::edge_of(link.label));
    }
    return order;
}

// All but the checksum.
void write(const Network &network, bool is_prepared, ByteWriter &writer, Budget &budget) {
    const Array<Index> order = stored_order(network, is_prepared, budget);
    for (const std::uint32_t field :
         {magic, is_prepared ? latest_format : 1, std::uint32_t{network.directed()},
          Index(network.vertex_ids().size()), Index(order.size())})
        writer.put(field);
    if (!is_prepared)
        return write_plain_roads(network, order, writer, budget);
    write_packed_roads(network, order, writer, budget);
    write_sections(network, order, writer, budget);
}

void check_vertices(std::span<const std::int64_t> ids, Budget &budget) {
    for (Vertex vertex = 1; vertex < ids.size(); ++vertex) {
        budget.spend();
        require(ids[vertex - 1] < ids[vertex], "the vertices are out of order");
    }
}

void check_edges(std::span<const Edge> edges, std::size_t vertex_count, bool directed,
                 bool with_loops, Budget &budget) {
    const auto key = [&](Index number) { return std::tie(edges[number].ends, edges[number].id); };
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        const Edge &edge = edges[number];
        for (const double cost : edge.cost)
            require(cost >= 0 && !std::signbit(cost), "an edge has an invalid cost");
        require((edge.ends[0] < edge.ends[1] || (with_loops && edge.is_loop())) &&
                    edge.ends[1] < vertex_count,
                "an edge has invalid ends");
        require(edge.is_open(), "an edge is closed both ways");
        require(directed || edge.cost[0] == edge.cost[1], "an undirected edge has two costs");
        require(number == 0 || key(number - 1) < key(number), "the edges are out of order");
    }
}

} // namespace

std::size_t stored_size(const Network &network, bool is_prepared, Budget &budget) {
    if (!is_prepared)
        return header_bytes + plain_vertex_bytes * network.vertex_ids().size() +
               plain_edge_bytes * network.open_edge_count() + checksum_bytes;
    ByteWriter counter;
    write(network, is_prepared, counter, budget);
    return counter.size() + checksum_bytes;
}

void store_network(const Network &network, bool is_prepared, std::uint8_t *bytes, Budget &budget) {
    ByteWriter writer(bytes);
    write(network, is_prepared, writer, budget);
    writer.put(crc32c({bytes, writer.size()}, budget));
}

Loaded load_network(std::span<const std::uint8_t> bytes, ImageWriter *image, Budget &budget) {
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
    require(vertex_count <= 2 * max_edges && edge_count <= max_edges,
            "the size does not match the header");

    PlainDecoder plain(budget);
    PackedDecoder packed(budget);
    Decoder &decoder = format < 3 ? static_cast<Decoder &>(plain) : packed;
    Array<std::int64_t> ids = decoder.vertex_ids(reader, vertex_count);
    check_vertices(ids, budget);
    Array<Edge> edges = decoder.edges(reader, edge_count);
    check_edges(edges, vertex_count, directed, is_prepared, budget);
    require(is_prepared || reader.left() == 0, "the size does not match the header");
    Roads roads = shelved(Roads(std::move(ids), std::move(edges), directed, budget), image);
    Layers layers = read_sections(reader, decoder, roads, image, budget);
    if (image != nullptr)
        layers.surveys = survey(roads, layers, budget);
    return {{std::move(roads), std::move(layers)}, {format, bytes.size()}};
}

} // namespace kdsp
