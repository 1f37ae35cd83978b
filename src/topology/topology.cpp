#include "kdsp/topology/topology.hpp"

#include "kdsp/runtime/disjoint_sets.hpp"

#include <cmath>

namespace kdsp {

Topology::Topology(const LineParts &parts, KdspJoining joining, Budget &budget)
    : parts_(parts), space_(joining.half_turn), marks_(find_marks(parts, joining, budget)) {
    cut(budget);
    for (const Piece &piece : pieces_) {
        budget.spend();
        info_.collapsed += marks_[piece.mark].vertex == marks_[piece.mark + 1].vertex &&
                                   piece.length <= joining.tolerance
                               ? 1
                               : 0;
    }
    share_out(budget);
    number_components(budget);
}

void Topology::cut(Budget &budget) {
    Height height = Height::ignored;
    for (Index at = 0; at + 1 < marks_.size(); ++at) {
        const Mark &from = marks_[at];
        const Line line = parts_[from.part];
        if (at == 0 || marks_[at - 1].part != from.part)
            height = height_of_lengths(line, budget);
        budget.spend();
        if (const Mark &to = marks_[at + 1]; to.part == from.part)
            pieces_.push_back(
                {at, space_.length(line, from.position, to.position, height, budget), 0});
    }
    info_.edges = std::int64_t(pieces_.size());
}

void Topology::share_out(Budget &budget) {
    const auto row_of = [this](const Piece *piece) {
        return parts_.row_number(marks_[piece->mark].part);
    };
    for (Piece *first = pieces_.begin(), *end = first; first != pieces_.end(); first = end) {
        double length = 0;
        for (; end != pieces_.end() && row_of(end) == row_of(first); ++end)
            length += end->length;
        for (Piece &piece : std::span(first, end)) {
            budget.spend();
            piece.share =
                length > 0 && length < infinity ? piece.length / length : 1.0 / double(end - first);
        }
    }
}

// By their edges, and of equals by their first vertex.
void Topology::number_components(Budget &budget) {
    DisjointSets sets;
    for (const Piece &piece : pieces_) {
        budget.spend();
        const auto [low, high] =
            std::minmax(marks_[piece.mark].vertex, marks_[piece.mark + 1].vertex);
        while (sets.size() <= high)
            sets.add();
        sets.unite(low, high);
    }
    Array<Index> sizes(sets.size());
    Array<Index> roots;
    for (const Piece &piece : pieces_) {
        budget.spend();
        if (const Index root = sets.find(marks_[piece.mark].vertex); sizes[root]++ == 0)
            roots.push_back(root);
    }
    budget.sort(roots.begin(), roots.end(),
                [&](Index a, Index b) { return std::pair(sizes[b], a) < std::pair(sizes[a], b); });
    info_.components = std::int64_t(roots.size());
    info_.edges_of_largest = roots.empty() ? 0 : sizes[roots[0]];

    components_ = std::move(sizes);
    for (Index rank = 0; rank < roots.size(); ++rank) {
        budget.spend();
        components_[roots[rank]] = rank + 1;
    }
    for (Index vertex = 0; vertex < sets.size(); ++vertex) {
        budget.spend();
        components_[vertex] = components_[sets.find(vertex)];
    }
}

KdspTopologyEdge Topology::edge(std::int64_t id, Budget &budget) {
    const Piece &piece = pieces_[std::size_t(id - 1)];
    const Mark &from = marks_[piece.mark];
    const Mark &to = marks_[piece.mark + 1];
    const Line line = parts_[from.part];
    const LineParts::Row &row = parts_.row(from.part);
    const auto cost = [&](double given) {
        return std::isnan(given)                ? piece.length
               : given < 0 || given == infinity ? given
                                                : given * piece.share;
    };
    pen_.begin(line);
    space_.walk(line, from.position, to.position, budget,
                [this](Coordinate point) { pen_.add(point); });
    return {{id, std::int64_t{from.vertex} + 1, std::int64_t{to.vertex} + 1, cost(row.costs[0]),
             cost(row.costs[1])},
            row.id,
            components_[from.vertex],
            pen_.finish()};
}

} // namespace kdsp
