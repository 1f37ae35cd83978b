// Successive shortest paths, with the lower bounds to the end as the first potentials. A vertex is
// split in two when the first unit passes it, so that the rest of the graph is searched as it is.
#include "kdsp/disjoint/exposure_flow.hpp"

#include "kdsp/disjoint/look_back.hpp"
#include "kdsp/runtime/host.hpp"
#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// A vertex of the graph, which once it is split is where its links come in; the sink, after those;
// or where the links of a split vertex go out, after that.
using FlowNode = Index;

class FlowSolver {
public:
    FlowSolver(HubGraph &graph, Things &things, const Tolls &tolls, Budget &budget)
        : graph_(graph), things_(things), tolls_(tolls), budget_(budget),
          sink_(FlowNode(graph.vertex_count())) {
        records_.clear(graph.vertex_count());
        added_.push_back({});
        split(graph.start());
    }

    // Returns its exposure.
    std::int64_t add_unit();
    Vector<Dual> duals();
    Vector<Arc> take_path();

private:
    struct Record {
        Price correction; // to its potential
        Price distance;
        FlowNode parent;
        Index stamp; // one more once it is settled
        Index split; // of a vertex: its number plus one, or 0
    };
    // Of what passes a link or a vertex, or ends.
    struct Load {
        std::int64_t units = 0;
        std::int64_t weight = 0;

        Price of_next() const { return {units * weight}; }
        Price of_last() const { return {(units - 1) * weight}; }
    };
    struct Split {
        Vertex vertex;
        Load passing, ending;
    };

    Record &record(FlowNode node) {
        return node < sink_ ? records_.touch(node) : added_[node - sink_];
    }
    bool is_exit(FlowNode node) const { return node > sink_; }
    Vertex vertex_of(FlowNode node) const {
        return is_exit(node) ? splits_[node - sink_ - 1].vertex : node;
    }
    Split *split_of(Vertex vertex) {
        return records_[vertex].split != 0 ? &splits_[records_[vertex].split - 1] : nullptr;
    }
    FlowNode exit_of(Vertex vertex) const {
        return records_[vertex].split != 0 ? sink_ + records_[vertex].split : vertex;
    }
    static std::uint64_t key_of(Vertex tail, Vertex head) {
        return std::uint64_t{tail} << 32 | head;
    }
    Load load_on(Vertex tail, Vertex head) const;
    Load empty_load(Thing thing) { return {0, thing != none ? things_.weight(thing) : 0}; }
    Price potential(FlowNode node) {
        return record(node).correction +
               Price{0, node != sink_ ? graph_.site(vertex_of(node)).to_end : 0};
    }
    Price price_of_ending(Vertex end);

    void split(Vertex vertex);
    template <class Step>
    void for_each_step(Side side, FlowNode node, Step step);
    bool search(Side side, std::size_t effort);
    void augment();

    HubGraph &graph_;
    Things &things_;
    const Tolls &tolls_;
    Budget &budget_;
    FlowNode sink_;
    SparseArray<Record, 16> records_;
    Array<Record> added_; // from the sink on
    Array<Split> splits_;
    HashMap<std::uint64_t, Load> loads_; // on links
    Index stamp_ = 0;
    PriceQueue queue_;
    Array<FlowNode> settled_;
};

FlowSolver::Load FlowSolver::load_on(Vertex tail, Vertex head) const {
    if (records_[tail].split == 0 || records_[head].split == 0) [[likely]]
        return {};
    const auto found = loads_.find(key_of(tail, head));
    return found != loads_.end() ? found->second : Load();
}

Price FlowSolver::price_of_ending(Vertex end) {
    return tolls_[things_.of_ending(graph_.site(end).place)] +
           (split_of(end) != nullptr ? split_of(end)->ending.of_next() : Price());
}

void FlowSolver::split(Vertex vertex) {
    const HubGraph::Site site = graph_.site(vertex);
    splits_.push_back({vertex, empty_load(site.thing), empty_load(things_.of_ending(site.place))});
    added_.push_back(record(vertex));
    record(vertex).split = Index(splits_.size());
}

// Visits the residual arcs that leave (forward) or enter a node, with their other node and price.
template <class Step>
void FlowSolver::for_each_step(Side side, FlowNode node, Step step) {
    if (node == sink_) {
        for (const Vertex end : graph_.ends())
            step(exit_of(end), price_of_ending(end));
        return;
    }
    const Vertex vertex = vertex_of(node);
    const HubGraph::Site site = graph_.site(vertex);
    const Split *own = split_of(vertex);
    // Otherwise it can only cross the vertex, or take a unit off a link.
    const bool goes_on = own == nullptr || is_exit(node) == (side == forward);
    if (own != nullptr && (!goes_on || own->passing.units > 0))
        step(is_exit(node) ? vertex : exit_of(vertex),
             goes_on ? Price() - own->passing.of_last() : own->passing.of_next());
    if (goes_on && side == forward && site.is_end)
        step(sink_, price_of_ending(vertex));
    const Side way = goes_on ? side : opposite(side);
    for (const Link &link : graph_.links(way, vertex)) {
        budget_.spend(2);
        const Load load = way == forward ? load_on(vertex, link.head) : load_on(link.head, vertex);
        if (link.cost == infinity || (!goes_on && load.units == 0))
            continue;
        const HubGraph::Site other = graph_.site(link.head);
        if (graph_.stops(way == forward ? site : other) || other.to_end == infinity)
            continue;
        const Price price = graph_.price(tolls_, way, link, way == forward ? other : site);
        step(way == forward ? link.head : exit_of(link.head),
             goes_on ? price + load.of_next() : Price() - price - load.of_last());
    }
}

// Dijkstra's search by reduced prices, which then moves the potentials by what it has found. Going
// back, the effort begins anew whenever the exposure rises. Returns whether it came to the far end.
bool FlowSolver::search(Side side, std::size_t effort) {
    const FlowNode source = exit_of(graph_.start());
    const FlowNode root = side == forward ? source : sink_;
    const FlowNode goal = side == forward ? sink_ : source;
    stamp_ += 2;
    settled_.clear();
    queue_.clear();
    record(root).stamp = stamp_;
    queue_.push(record(root).distance = {}, root);
    Price radius;
    for (std::size_t left = effort; left > 0 && record(goal).stamp <= stamp_ && !queue_.empty();) {
        const PriceQueue::Entry next = queue_.pop();
        if (record(next.item).stamp > stamp_)
            continue;
        ++record(next.item).stamp;
        settled_.push_back(next.item);
        left = side == backward && next.key.exposure > radius.exposure ? effort : left - 1;
        radius = next.key;
        const Price own = potential(next.item);
        if (next.item != goal)
            for_each_step(side, next.item, [&](FlowNode node, Price price) {
                if (record(node).stamp > stamp_)
                    return;
                const Price rise = side == forward ? potential(node) - own : own - potential(node);
                const Price distance = radius + std::max(Price(), price + rise);
                if (Record &reached = record(node);
                    reached.stamp < stamp_ || distance < reached.distance) {
                    reached = {reached.correction, distance, next.item, stamp_, reached.split};
                    queue_.push(distance, node);
                }
            });
    }
    for (const FlowNode node : settled_) {
        budget_.spend();
        Record &moved = record(node);
        moved.correction = moved.correction +
                           (side == forward ? radius - moved.distance : moved.distance - radius);
    }
    return record(goal).stamp > stamp_;
}

std::int64_t FlowSolver::add_unit() {
    search_with_look_back([this](std::size_t effort) { search(backward, effort); },
                          [this](std::size_t effort) {
                              const bool has_arrived = search(forward, effort);
                              if (!has_arrived && queue_.empty() && settled_.size() < effort)
                                  throw Failure{KDSP_INTERNAL, "the flow finds no way"};
                              return has_arrived;
                          });
    augment();
    return (potential(exit_of(graph_.start())) - potential(sink_)).exposure;
}

void FlowSolver::augment() {
    const FlowNode source = exit_of(graph_.start());
    for (FlowNode node = sink_; node != source;) {
        budget_.spend();
        const FlowNode parent = record(node).parent;
        const Vertex before = vertex_of(parent);
        const bool is_new = split_of(before) == nullptr;
        if (is_new) {
            split(before);
            split_of(before)->passing.units = 1;
        }
        if (node == sink_) {
            ++split_of(before)->ending.units;
        } else if (before == vertex_of(node)) {
            split_of(before)->passing.units += is_exit(node) ? 1 : -1;
        } else if (is_new || is_exit(parent)) {
            const std::span<const Link> links = graph_.links(forward, before);
            budget_.spend(links.size());
            const Link &link = *std::ranges::find_if(
                links, [&](const Link &one) { return one.head == node && one.cost < infinity; });
            ++loads_.try_emplace(key_of(before, node), empty_load(graph_.thing_of(forward, link)))
                  .first->second.units;
        } else {
            --loads_[key_of(vertex_of(node), before)].units;
        }
        node = parent;
    }
}

// Where a thing has several, as an edge that is used both ways, any of them gives a bound.
Vector<Dual> FlowSolver::duals() {
    Vector<Dual> found;
    const auto note = [&](Thing thing, FlowNode from, FlowNode to, Price others) {
        const Price dual = potential(from) - potential(to) - others;
        if (thing != none && Price() < Price{dual.exposure, dual.cost})
            found.push_back({thing, dual.exposure, dual.cost});
    };
    for (const Split &own : splits_) {
        const HubGraph::Site site = graph_.site(own.vertex);
        note(site.thing, own.vertex, exit_of(own.vertex), Price() - tolls_[site.thing]);
        if (own.ending.units > 0)
            note(things_.of_ending(site.place), exit_of(own.vertex), sink_, {});
        for (const Link &link : graph_.links(forward, own.vertex)) {
            budget_.spend();
            if (link.cost < infinity && load_on(own.vertex, link.head).units > 0)
                note(graph_.thing_of(forward, link), exit_of(own.vertex), link.head,
                     tolls_[graph_.site(link.head).thing] + Price{0, link.cost});
        }
    }
    budget_.sort(found.begin(), found.end(), [](Dual a, Dual b) {
        return std::tie(a.thing, b.exposure, b.cost) < std::tie(b.thing, a.exposure, a.cost);
    });
    found.erase(
        std::unique(found.begin(), found.end(), [](Dual a, Dual b) { return a.thing == b.thing; }),
        found.end());
    return found;
}

// Only rounding can leave a cycle in the flow. The path leaves that out.
Vector<Arc> FlowSolver::take_path() {
    Vector<Link> taken;
    IndexMap lengths(splits_.size()); // by vertex: of `taken` when it was last there
    Vertex at = graph_.start();
    while (split_of(at)->ending.units == 0) {
        const std::span<const Link> links = graph_.links(forward, at);
        budget_.spend(links.size());
        taken.push_back(*std::ranges::find_if(links, [&](const Link &link) {
            return link.cost < infinity && load_on(at, link.head).units > 0;
        }));
        --loads_[key_of(at, taken.back().head)].units;
        at = taken.back().head;
        if (const Index length = lengths[at];
            at == graph_.start() ||
            (length > 0 && length < taken.size() && taken[length - 1].head == at))
            taken.resize(length);
        lengths[at] = Index(taken.size());
    }
    --split_of(at)->ending.units;
    Vector<Arc> arcs;
    for (const Link &link : taken)
        if (!Graph::is_filler(link.label))
            arcs.push_back(link.label);
    return arcs;
}

} // namespace

ExposureFlow find_flow(HubGraph &graph, Things &things, const Tolls &tolls, Index units,
                       Budget &budget) {
    FlowSolver solver(graph, things, tolls, budget);
    ExposureFlow flow;
    for (Index unit = 0; unit < units; ++unit)
        flow.price.exposure += solver.add_unit();
    flow.duals = solver.duals();
    for (Index unit = 0; unit < units; ++unit)
        flow.price.cost += graph.graph().cost_of(flow.paths.emplace_back(solver.take_path()));
    return flow;
}

} // namespace kdsp
