// The user's road network with all that is derived from it. Nothing changes it: what one call adds
// or closes belongs to its trip. Its arrays are its own, or those of an image that processes share.
#pragma once

#include "kdsp/graph/edges_by_id.hpp"
#include "kdsp/graph/mainland.hpp"
#include "kdsp/lines/line_index.hpp"
#include "kdsp/network/renumbering.hpp"

#include <optional>

namespace kdsp {

// What few calls need, and takes a pass over the whole network to make.
struct Surveys {
    std::optional<ConstArray<Index>> blocks; // by edge
    std::optional<EdgesById> edges_by_id;
    std::optional<Mainland> mainland;

    auto fields() { return std::tie(blocks, edges_by_id, mainland); }
};

// Each is made from the roads and the layers before it, and may be absent.
struct Layers {
    ConstArray<double> overlap_weights; // by arc, 0 where closed; empty if they equal the costs
    std::optional<Turns> turns;         // if there are restrictions that can be travelled
    std::optional<Lines> lines;
    std::optional<LineIndex> line_index; // if points are to snap to those
    Hierarchy hierarchy;                 // if it is prepared and contracts well

    // If it is made for many calls:
    Surveys surveys;
    Renumbering renumbering;           // of the turns' graph, or without turns of the next
    std::optional<Graph> ranked_graph; // the roads'

    auto fields() {
        return std::tie(overlap_weights, turns, lines, line_index, hierarchy, surveys, renumbering,
                        ranked_graph);
    }
};

class Network : public Roads {
public:
    Network() = default;
    Network(Roads roads, Layers layers) : Roads(std::move(roads)), layers_(std::move(layers)) {}
    // Uses it up.
    Network with(Hierarchy hierarchy) && {
        layers_.hierarchy = std::move(hierarchy);
        return std::move(*this);
    }

    // A layer that is absent is empty or null.
    std::span<const double> overlap_weights() const { return layers_.overlap_weights; }
    const Turns *turns() const { return if_present(layers_.turns); }
    const Lines *lines() const { return if_present(layers_.lines); }
    const LineIndex *line_index() const { return if_present(layers_.line_index); }
    const Hierarchy &hierarchy() const { return layers_.hierarchy; }
    const Surveys &surveys() const { return layers_.surveys; }
    const Renumbering &renumbering() const { return layers_.renumbering; }
    const Graph *ranked_graph() const { return if_present(layers_.ranked_graph); }

    auto fields() { return std::tuple_cat(Roads::fields(), std::tie(layers_)); }

private:
    template <class Layer>
    static const Layer *if_present(const std::optional<Layer> &layer) {
        return layer ? &*layer : nullptr;
    }

    Layers layers_;
};

} // namespace kdsp
