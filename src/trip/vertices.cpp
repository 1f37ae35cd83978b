// A leg over a network without restrictions. It gives the graph that linking the trip's edges
// afresh would.
#include "kdsp/trip/layout.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// Hashed, since it is asked about every link near them.
IndexMap set_of(std::span<const Arc> some, std::span<const Arc> others, Budget &budget) {
    IndexMap set(2 * (some.size() + others.size()));
    for (const std::span<const Arc> arcs : {some, others})
        for (const Arc arc : arcs) {
            budget.spend();
            set[arc] = 1;
        }
    return set;
}

class VertexLayout final : public Layout {
public:
    VertexLayout(const TripEdges &edges, const Leg &leg, Overlay &overlay, Budget &budget)
        : edges_(edges), leg_(leg), overlay_(overlay) {
        const Network &network = edges.network();
        if (network.ranked_graph() != nullptr) {
            new_numbers_ = network.hierarchy().ranks;
            originals = network.renumbering().originals;
            ranks = network.renumbering().ranks;
        } else if (network.hierarchy().has_shortcuts()) {
            ranks = network.hierarchy().ranks;
        }
        start = edges_.is_cut(leg_.from) ? add_vertex(leg_.from) : renumbered(leg_.from);
        end = edges_.is_cut(leg_.to) ? add_vertex(leg_.to) : renumbered(leg_.to);
        IndexMap dropped = set_of(edges_.removed(), promote_parallels(budget), budget);
        link_pieces(budget);
        overlay.seal(
            [&](const Overlay::Join &join) {
                return dropped.find(Graph::underlying_arc(join.arc)) == nullptr;
            },
            link_order(edges), budget);
    }

    Place place(Vertex vertex) const override {
        if (!edges_.is_cut(vertex)) [[likely]]
            return originals.empty() ? vertex : originals[vertex];
        const std::size_t first_added = overlay_.base().vertex_count();
        return vertex < first_added ? none : added_[vertex - first_added];
    }
    StateRange network_vertices(Vertex place) const override {
        return {renumbered(place), renumbered(place) + 1};
    }
    Arrival arrival(Vertex /*vertex*/) const override { return {}; }
    StateRange alike(Vertex vertex) const override { return {vertex, vertex + 1}; }
    bool counts_once(Vertex /*head*/) const override { return true; }

private:
    Vertex add_vertex(Place place) {
        added_.push_back(place);
        return overlay_.add_vertex();
    }
    Vertex renumbered(Vertex original) const {
        return original < new_numbers_.size() ? new_numbers_[original] : original;
    }
    // These two, and all below, go by the original numbers.
    void touch(Vertex vertex) { overlay_.touch(renumbered(vertex)); }
    void add_link(Overlay::Join join) {
        overlay_.add_link({renumbered(join.tail), renumbered(join.head), join.cost, join.arc});
    }
    Vector<Arc> promote_parallels(Budget &budget);
    void link_pieces(Budget &budget);

    const TripEdges &edges_;
    Leg leg_;
    Overlay &overlay_;
    std::span<const Vertex> new_numbers_;
    Vector<Place> added_;
};

// Touches the removed arcs' vertices. Where the cheapest of some parallel arcs is among them, the
// next cheapest is linked without its midpoint. Returns those arcs.
Vector<Arc> VertexLayout::promote_parallels(Budget &budget) {
    const Network &network = edges_.network();
    Vector<Vertex> tails;
    for (const Arc arc : edges_.removed()) {
        budget.spend();
        tails.push_back(network.tail(arc));
    }
    budget.sort_unique(tails);

    const auto arc_of = [](const Link &link) { return Graph::underlying_arc(link.label); };
    IndexMap removed = set_of(edges_.removed(), {}, budget);
    Vector<Arc> promoted;
    for (const Vertex tail : tails) {
        touch(tail);
        const std::span<const Link> links = network.graph().links(forward, tail);
        for (auto link = links.begin(); link != links.end();) {
            const Vertex head = network.head(arc_of(*link));
            const Link *cheapest = nullptr;
            for (; link != links.end() && network.head(arc_of(*link)) == head; ++link) {
                budget.spend();
                if (removed.find(arc_of(*link)) != nullptr) {
                    touch(link->head);
                    touch(head);
                } else if (link->cost < infinity &&
                           (cheapest == nullptr ||
                            network.cost(arc_of(*link)) < network.cost(arc_of(*cheapest)))) {
                    cheapest = &*link;
                }
            }
            if (cheapest != nullptr && cheapest->head != head) {
                promoted.push_back(arc_of(*cheapest));
                touch(cheapest->head);
                add_link({tail, head, network.cost(promoted.back()), promoted.back()});
            }
        }
    }
    return promoted;
}

void VertexLayout::link_pieces(Budget &budget) {
    Vector<Overlay::Join> joins;
    for (const TripEdges::Piece &piece : edges_.pieces()) {
        budget.spend();
        // Edges that cross at another leg's waypoint do not meet there.
        const Vertex head = !edges_.is_cut(piece.head) ? piece.head
                            : piece.head == leg_.from  ? start
                            : piece.head == leg_.to    ? end
                                                       : add_vertex(piece.head);
        const Vertex tail = edges_.is_cut(piece.tail) ? joins.back().head : piece.tail;
        joins.push_back({tail, head, edges_.cost(edges_.arc_of(piece)), edges_.arc_of(piece)});
    }
    const auto key = [this](const Overlay::Join &join) {
        return std::tuple(join.tail, join.head, join.cost, edges_.id(join.arc), join.arc);
    };
    budget.sort(joins.begin(), joins.end(), [&](auto &a, auto &b) { return key(a) < key(b); });
    for (std::size_t at = 0; at < joins.size(); ++at) {
        budget.spend();
        const auto [tail, head, cost, arc] = joins[at];
        if (at == 0 || joins[at - 1].tail != tail || joins[at - 1].head != head) {
            add_link(joins[at]);
            continue;
        }
        const Vertex midpoint = add_vertex(none);
        add_link({tail, midpoint, halves_of(cost)[0], arc});
        add_link({midpoint, head, halves_of(cost)[1], arc | Graph::filler_bit});
    }
}

} // namespace

std::shared_ptr<const Layout> lay_over_vertices(const TripEdges &edges, const Leg &leg,
                                                Overlay &overlay, Budget &budget) {
    return std::allocate_shared<VertexLayout>(Allocator<VertexLayout>(), edges, leg, overlay,
                                              budget);
}

} // namespace kdsp
