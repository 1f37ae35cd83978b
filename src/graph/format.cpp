#include "kdsp/graph/format.hpp"

#include "kdsp/runtime/host.hpp"

#include <bit>
#include <cmath>
#include <tuple>

namespace kdsp {
namespace {

constexpr std::uint32_t magic = 0x5053444b; // "KDSP"
constexpr std::size_t checksum_bytes = 4;

std::uint64_t size_for(std::uint64_t vertices, std::uint64_t edges) {
    return 20 + 8 * vertices + 32 * edges + checksum_bytes;
}

template <class T>
using Bytes = std::array<std::uint8_t, sizeof(T)>;

template <class T>
void put(std::uint8_t *&at, T value) {
    auto bytes = std::bit_cast<Bytes<T>>(value);
    if constexpr (std::endian::native == std::endian::big)
        std::reverse(bytes.begin(), bytes.end());
    at = std::copy(bytes.begin(), bytes.end(), at);
}

template <class T>
T take(const std::uint8_t *&at) {
    Bytes<T> bytes;
    std::copy_n(at, sizeof(T), bytes.begin());
    at += sizeof(T);
    if constexpr (std::endian::native == std::endian::big)
        std::reverse(bytes.begin(), bytes.end());
    return std::bit_cast<T>(bytes);
}

// Table i advances the checksum over a byte and i zero bytes after it.
constexpr auto crc_tables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> tables{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t crc = byte;
        for (auto &table : tables) {
            for (int bit = 0; bit < 8; ++bit)
                crc = (crc >> 1) ^ ((crc & 1) * 0x82f63b78U);
            table[byte] = crc;
        }
    }
    return tables;
}();

std::uint32_t crc32c(const std::uint8_t *at, const std::uint8_t *end, Budget &budget) {
    std::uint32_t crc = ~std::uint32_t{0};
    while (end - at >= 8) {
        budget.spend();
        const std::uint64_t word = take<std::uint64_t>(at) ^ crc;
        crc = 0;
        for (std::size_t i = 0; i < 8; ++i)
            crc ^= crc_tables[7 - i][(word >> (8 * i)) & 0xff];
    }
    for (; at != end; ++at)
        crc = (crc >> 8) ^ crc_tables[0][(crc ^ *at) & 0xff];
    return ~crc;
}

void require(bool condition, const char *otherwise) {
    if (!condition)
        throw Failure{KDSP_DAMAGED, otherwise};
}

Edge take_edge(const std::uint8_t *&at, std::size_t vertex_count, bool directed) {
    Edge edge{};
    for (Vertex &end : edge.ends)
        end = take<Vertex>(at);
    edge.id = take<std::int64_t>(at);
    for (double &cost : edge.cost) {
        cost = take<double>(at);
        require(cost >= 0 && !std::signbit(cost), "an edge has an invalid cost");
    }
    require(edge.ends[0] < edge.ends[1] && edge.ends[1] < vertex_count, "an edge has invalid ends");
    require(edge.is_open(), "an edge is closed both ways");
    require(directed || edge.cost[0] == edge.cost[1], "an undirected edge has two costs");
    return edge;
}

} // namespace

std::size_t stored_size(const Graph &graph) {
    return size_for(graph.vertex_ids().size(), graph.open_edge_count());
}

void store_graph(const Graph &graph, std::uint8_t *bytes, Budget &budget) {
    std::uint8_t *at = bytes;
    for (const std::uint32_t field :
         {magic, stored_format, std::uint32_t{graph.directed()}, Index(graph.vertex_ids().size()),
          Index(graph.open_edge_count())})
        put(at, field);
    for (const std::int64_t id : graph.vertex_ids()) {
        budget.spend();
        put(at, id);
    }
    for (Vertex vertex = 0; vertex < graph.vertex_ids().size(); ++vertex) {
        for (const Link &link : graph.links(forward, vertex)) {
            budget.spend();
            const Edge &edge = graph.edges()[Graph::edge_of(link.label)];
            if (edge.ends[0] != vertex || !edge.is_open())
                continue;
            put(at, edge.ends[0]);
            put(at, edge.ends[1]);
            put(at, edge.id);
            put(at, edge.cost[0]);
            put(at, edge.cost[1]);
        }
    }
    const std::uint32_t checksum = crc32c(bytes, at, budget);
    put(at, checksum);
}

Graph load_graph(std::span<const std::uint8_t> bytes, Budget &budget) {
    require(bytes.size() >= size_for(0, 0), "the value is too short");
    const std::uint8_t *at = bytes.data();
    require(take<std::uint32_t>(at) == magic, "the value does not begin as a graph does");
    const std::uint8_t *end = bytes.data() + bytes.size() - checksum_bytes;
    const std::uint32_t checksum = crc32c(bytes.data(), end, budget);
    require(take<std::uint32_t>(end) == checksum, "the checksum does not match");

    const auto format = take<std::uint32_t>(at);
    if (format > stored_format)
        throw Failure{KDSP_NEWER_FORMAT, "the graph was stored by a later release"};
    const auto flags = take<std::uint32_t>(at);
    require(format == stored_format && flags <= 1, "the header is invalid");
    const bool directed = flags == 1;
    const auto vertex_count = take<Index>(at);
    const auto edge_count = take<Index>(at);
    require(size_for(vertex_count, edge_count) == bytes.size() &&
                vertex_count <= 2 * Graph::max_edges && edge_count <= Graph::max_edges,
            "the size does not match the header");

    Array<std::int64_t> ids(vertex_count);
    for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
        budget.spend();
        ids[vertex] = take<std::int64_t>(at);
        require(vertex == 0 || ids[vertex - 1] < ids[vertex], "the vertices are out of order");
    }
    Array<Edge> edges(edge_count);
    const auto key = [&](Index number) { return std::tie(edges[number].ends, edges[number].id); };
    for (Index number = 0; number < edge_count; ++number) {
        budget.spend();
        edges[number] = take_edge(at, vertex_count, directed);
        require(number == 0 || key(number - 1) < key(number), "the edges are out of order");
    }
    return {std::move(ids), std::move(edges), directed, budget};
}

} // namespace kdsp
