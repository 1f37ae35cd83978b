#include "kdsp/network/builder.hpp"

#include "kdsp/graph/numbering.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {
namespace {

// Adding zero turns -0 into +0.
double open_cost(double cost) {
    return cost >= 0 ? cost + 0.0 : infinity;
}

} // namespace

void NetworkBuilder::add(std::span<const KdspEdge> rows, Budget &budget) {
    std::size_t number = edges_.size();
    if (rows.size() > max_edges - number)
        throw Failure{KDSP_TOO_LARGE, "a graph holds at most 536870911 edges"};
    edges_.resize(number + rows.size());
    ends_.resize(2 * edges_.size());
    for (const KdspEdge &row : rows) {
        budget.spend();
        budget.spend_time();
        std::array<double, 2> cost{open_cost(row.cost), open_cost(row.reverse_cost)};
        if (!directed_)
            cost[0] = cost[1] = std::min(cost[0], cost[1]);
        edges_[number] = {row.id, {}, cost};
        ends_[2 * number] = row.source;
        ends_[2 * number + 1] = row.target;
        ++number;
    }
}

void NetworkBuilder::add_overlap_weights(std::span<const double> weights, Budget &budget) {
    for (const double weight : weights) {
        budget.spend();
        weights_.push_back(weight + 0.0);
        weights_.push_back(weight + 0.0);
    }
}

void NetworkBuilder::add_restriction(std::span<const std::int64_t> path, double cost) {
    restrictions_.add(path, open_cost(cost));
}

Network NetworkBuilder::finish(Budget &budget) {
    Roads roads = make_roads(budget);
    Layers layers;
    layers.overlap_weights = settle_weights(roads, budget);
    if (restrictions_.size() > 0) {
        Sequences sequences = find_sequences(roads, std::move(restrictions_), budget);
        ignored_restrictions_ = sequences.ignored;
        if (sequences.longest > 0)
            layers.turns.emplace(roads, States(roads, std::move(sequences), {}, budget), budget);
    }
    if (lines_)
        layers.lines = lines_->finish(roads.edges(), budget);
    if (indexes_lines_)
        layers.line_index.emplace(roads, *layers.lines, budget);
    return {std::move(roads), std::move(layers)};
}

Roads NetworkBuilder::make_roads(Budget &budget) {
    if (lines_)
        lines_->shrink_to_fit();
    Array<std::int64_t> vertex_ids = number_vertices(ends_, budget);
    for (std::size_t number = 0; number < edges_.size(); ++number) {
        budget.spend();
        const Edge row = edges_[number];
        const Ends ends{Vertex(ends_[2 * number]), Vertex(ends_[2 * number + 1])};
        const std::size_t low = ends[0] > ends[1] ? 1 : 0;
        edges_[number] = {row.id, {ends[low], ends[1 - low]}, {row.cost[low], row.cost[1 - low]}};
        if (lines_)
            lines_->set_source(Index(number), Side(low));
    }
    ends_ = {};
    edges_.shrink_to_fit();
    return {std::move(vertex_ids), std::move(edges_), directed_, budget,
            [&](std::span<const Edge> edges, Index kept, Index repeat) {
                merge_weights(edges, kept, repeat);
                if (lines_)
                    lines_->merge(edges, kept, repeat, budget);
            }};
}

// Each direction takes the weight of the row whose cost it takes, and on a tie the lower.
void NetworkBuilder::merge_weights(std::span<const Edge> edges, Index kept, Index repeat) {
    if (weights_.empty())
        return;
    for (const Side side : both_sides) {
        double &weight = weights_[2 * kept + side];
        const std::pair other(edges[repeat].cost[side], weights_[2 * repeat + side]);
        weight = std::min(std::pair(edges[kept].cost[side], weight), other).second;
    }
}

// Weights that only repeat the costs are dropped, so that every method can take the network.
Array<double> NetworkBuilder::settle_weights(const Roads &roads, Budget &budget) {
    Array<double> weights = std::move(weights_);
    bool differ = false;
    double total = 0;
    for (Arc arc = 0; arc < weights.size(); ++arc) {
        budget.spend();
        if (roads.cost(arc) == infinity)
            weights[arc] = 0;
        else
            differ |= weights[arc] != roads.cost(arc);
        total += weights[arc];
    }
    if (differ && total > max_total_cost)
        throw Failure{KDSP_COST_OVERFLOW, "the overlap weights add up to more than 1e304"};
    return differ ? std::move(weights) : Array<double>();
}

} // namespace kdsp
