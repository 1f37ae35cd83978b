#include "kdsp/trip/cut_off.hpp"

namespace kdsp {
namespace {

// All that can be reached from the start, or that leads to the end, one vertex a step.
class Flood {
public:
    Flood(const TripGraph &graph, Side side)
        : graph_(graph), side_(side), has_(graph.vertex_count(), Contents::sparse) {
        add(side == forward ? graph.start() : graph.end());
    }

    bool is_complete() const { return next_ == vertices_.size(); }
    bool has(Vertex vertex) const { return has_[vertex]; }
    std::span<const Vertex> vertices() const { return vertices_; }

    void step(Budget &budget) {
        for (const Link &link : graph_.links(side_, vertices_[next_++])) {
            budget.spend();
            if (link.cost < infinity)
                add(link.head);
        }
    }

private:
    void add(Vertex vertex) {
        if (!std::exchange(has_[vertex], true))
            vertices_.push_back(vertex);
    }

    const TripGraph &graph_;
    Side side_;
    Array<bool> has_;
    Array<Vertex> vertices_;
    std::size_t next_ = 0;
};

// Looks at the arcs that would lead out of a complete flood, and names the most telling.
KdspCutOff describe(const TripGraph &graph, Side side, const Flood &flood, Budget &budget) {
    const Network &network = graph.network();
    Array<bool> is_inside(network.vertex_ids().size(), Contents::sparse);
    Array<Place> places;
    for (const Vertex vertex : flood.vertices()) {
        budget.spend();
        if (const Place place = graph.place(vertex);
            place != none && !std::exchange(is_inside[place], true))
            places.push_back(place);
    }
    KdspCutOff cut_off{KDSP_NO_EDGE, side == backward, std::int64_t(places.size())};
    for (const Place place : places)
        for (const Link &link : network.graph().links(side, place)) {
            budget.spend();
            const Arc arc = Graph::underlying_arc(Graph::arc_of(side, link));
            if (is_inside[side == forward ? network.head(arc) : network.tail(arc)])
                continue;
            const KdspBarrier barrier = link.cost == infinity           ? KDSP_ONE_WAY
                                        : graph.edges().is_removed(arc) ? KDSP_AVOIDED
                                                                        : KDSP_RESTRICTED;
            cut_off.barrier = std::max(cut_off.barrier, barrier);
        }
    return cut_off;
}

} // namespace

KdspCutOff find_cut_off(const TripGraph &graph, Budget &budget) {
    std::array<Flood, 2> floods{Flood(graph, forward), Flood(graph, backward)};
    // A leg that has a route by itself fails for how the leg before it arrives.
    for (Side side = forward; !floods[forward].has(graph.end()); side = opposite(side)) {
        if (!floods[side].is_complete())
            floods[side].step(budget);
        else if (!floods[backward].has(graph.start()))
            return describe(graph, side, floods[side], budget);
    }
    return {KDSP_RESTRICTED, false, 0};
}

} // namespace kdsp
