#include "kdsp/disjoint/existing.hpp"

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/solvers/avoid.hpp"

namespace kdsp {
namespace {

class Existing {
public:
    Existing(const TripArcs &arcs, Budget &budget)
        : arcs_(arcs), network_(arcs.network()), budget_(budget) {
        for (const TripArcs::Piece &piece : arcs.pieces()) {
            budget.spend();
            pieces_[piece.whole].push_back(arcs.arc_of(piece));
        }
    }

    void add_whole(Index edge) {
        const Arc arc = pieces_.contains(2 * edge + 1) ? 2 * edge + 1 : 2 * edge;
        add(pieces_of(arc));
    }

    // Nothing, unless one can travel the edges in turn from this arc, leaving the start only once.
    void add_walk(Arc first, std::span<const Index> edges) {
        Vector<Arc> walk;
        for (const Index edge : edges) {
            budget_.spend();
            const Arc arc =
                walk.empty()
                    ? first
                    : 2 * edge + Arc(network_.tail(2 * edge) != network_.head(walk.back()));
            if (!(network_.cost(arc) < infinity) ||
                (!walk.empty() && network_.tail(arc) != network_.head(walk.back())))
                return;
            walk.push_back(arc);
        }
        Vector<Arc> used;
        for (std::size_t step = 0; step < walk.size(); ++step) {
            const Vector<Arc> pieces = pieces_of(walk[step]);
            const std::size_t last =
                step + 1 == walk.size() ? count_up_to_stop(pieces) : pieces.size();
            for (std::size_t at = step == 0 ? count_before_beginning(pieces) : 0; at < last; ++at)
                used.push_back(pieces[at]);
        }
        const auto leaves_start = [this](Arc arc) { return arcs_.tail(arc) == arcs_.places()[0]; };
        if (std::ranges::count_if(used, leaves_start) <= 1)
            add(used);
    }

    Vector<Arc> &found() { return found_; }

private:
    Vector<Arc> pieces_of(Arc arc) const {
        const auto cut = pieces_.find(arc);
        return cut != pieces_.end() ? cut->second : Vector<Arc>{arc};
    }

    void add(const Vector<Arc> &pieces) {
        budget_.spend(1 + pieces.size());
        found_.insert(found_.end(), pieces.begin(), pieces.end());
    }

    enum Role { no_role, end, start };

    Role role_of(Place place) const {
        budget_.spend(arcs_.places().size() / 16);
        return place == arcs_.places()[0]                      ? start
               : std::ranges::count(arcs_.places(), place) > 0 ? end
                                                               : no_role;
    }

    std::size_t count_before_beginning(const Vector<Arc> &pieces) const {
        const auto role = [this](Arc piece) { return role_of(arcs_.tail(piece)); };
        return std::size_t(std::ranges::max_element(pieces, {}, role) - pieces.begin());
    }

    std::size_t count_up_to_stop(const Vector<Arc> &pieces) const {
        for (const Role role : {end, start})
            for (std::size_t count = pieces.size(); count > 0; --count)
                if (role_of(arcs_.head(pieces[count - 1])) == role)
                    return count;
        return pieces.size();
    }

    const TripArcs &arcs_;
    const Network &network_;
    Budget &budget_;
    HashMap<Arc, Vector<Arc>> pieces_;
    Vector<Arc> found_;
};

// None if an id has no edge, or several.
Vector<Index> edges_in_order(const Network &network, KdspIds ids, Workspace &workspace,
                             Budget &budget) {
    Vector<Index> edges;
    for (const std::int64_t &id : std::span(ids.ids, ids.count)) {
        const Vector<Index> own = open_edges_with_ids(network, workspace, {&id, 1}, budget);
        if (own.size() != 1)
            return {};
        edges.push_back(own[0]);
    }
    return edges;
}

} // namespace

Vector<Arc> arcs_of_existing(const TripArcs &arcs, KdspIds ids, Workspace &workspace,
                             Budget &budget) {
    Existing existing(arcs, budget);
    if (const Vector<Index> edges = edges_in_order(arcs.network(), ids, workspace, budget);
        !edges.empty())
        for (const Arc first : {2 * edges[0], 2 * edges[0] + 1})
            existing.add_walk(first, edges);
    if (existing.found().empty())
        for (const Index edge : open_edges_with_ids(arcs.network(), workspace, ids, budget))
            existing.add_whole(edge);
    return std::move(existing.found());
}

} // namespace kdsp
