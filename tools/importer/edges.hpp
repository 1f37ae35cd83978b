// The roads, cut into edges at their junctions and barriers.
#pragma once

#include "extract.hpp"

namespace importer {

using Vertex = Index;
// An edge in one direction: twice its number, plus one if that is against its road.
using Arc = Index;

// What an edge has of the first or the last segment between its nodes. See cut_stub.
enum class Tip : std::uint8_t { whole, stub, without_stub };

struct Edge {
    double metres;
    Index road;
    Index first; // among the extract's way_nodes
    Index last;
    std::array<Vertex, 2> ends;
    float crossing_speed; // in metres a second, if its road has a duration; else 0
    float surcharge;      // in seconds, for a stub, from its node
    std::array<Access, 2> access;
    std::array<Tip, 2> tips;
    bool is_signed_local; // see WayRules
};

class Edges {
public:
    // Edges that meet at a barrier that stops cars get a vertex each, so both sides can be reached.
    explicit Edges(const Extract &extract);

    const Extract &extract() const { return extract_; }
    std::size_t size() const { return edges_.size(); }
    const Edge &operator[](Index edge) const { return edges_[edge]; }
    const Road &road(Index edge) const { return extract_.roads[edges_[edge].road]; }
    std::size_t vertex_count() const { return nodes_.size(); }
    // `none` at the inner end of a stub.
    Index node_at(Vertex vertex) const { return nodes_[vertex]; }

    Vertex tail(Arc arc) const { return edges_[arc / 2].ends[arc % 2]; }
    Vertex head(Arc arc) const { return tail(arc ^ 1); }
    Access access(Arc arc) const { return edges_[arc / 2].access[arc % 2]; }
    // With any surcharge.
    double seconds(Arc arc) const;
    void trace(Index edge, std::vector<Location> &line) const;

    // Makes about the first metre of an arc an edge of its own, a *stub*, which takes so many
    // seconds more in that direction. So a trip that begins or ends on the rest pays all of that or
    // none.
    void cut_stub(Arc arc, double surcharge);

private:
    void cut_road(Index number, std::span<const std::uint8_t> segments,
                  std::vector<Vertex> &vertices);
    void mark_gated_edges();
    void time_crossings();
    Location stub_end(const Edge &edge, Direction direction) const;
    void measure(Index edge);

    const Extract &extract_;
    std::deque<Edge> edges_;
    std::deque<Index> nodes_; // by vertex
    std::vector<Location> line_;
};

// The arcs that leave each vertex, open or not.
class Exits {
public:
    explicit Exits(const Edges &edges);

    std::span<const Arc> of(Vertex vertex) const {
        return std::span(arcs_).subspan(first_[vertex], first_[vertex + 1] - first_[vertex]);
    }

private:
    std::vector<Index> first_;
    std::vector<Arc> arcs_;
};

} // namespace importer
