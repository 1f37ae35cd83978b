// A* over pairs of vertices, with each route's own distances from the start as exact potentials.
#include "kdsp/disjoint/pair_sweep.hpp"

#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {
namespace {

constexpr std::size_t most_labels = 1 << 20;

constexpr RouteSet both_routes = only(0) | only(1);

// Where a route is before its first step.
constexpr Vertex past_the_end = none;

// One route's part of the graph.
class OwnTree {
public:
    struct Step {
        Vertex to;
        Arc arc;     // or a filler
        Thing thing; // of its edge, or of its ending
        double cost;
    };

    OwnTree(HubTrip &trip, std::span<const Charge> charges, double radius)
        : trip_(trip), tolls_(trip.things, trip.budget), distances_(trip.graph, trip.budget) {
        for (const Charge charge : charges)
            tolls_.charge(charge.thing, charge.exposure);
        distances_.grow_from_start(
            [&](const Link &link, const HubGraph::Site &head) {
                return trip.graph.price(tolls_, forward, link, head).exposure == 0 ? link.cost
                                                                                   : infinity;
            },
            std::min(radius, trip.rules->max_cost()) * (1 + bound_slack));
    }

    double from_start(Vertex vertex) const { return distances_[vertex]; }
    void list_steps(Vertex vertex, Array<Step> &steps) const;

private:
    HubTrip &trip_;
    Tolls tolls_;
    BoundedTree distances_;
};

void OwnTree::list_steps(Vertex vertex, Array<Step> &steps) const {
    HubGraph &graph = trip_.graph;
    const auto add = [&](Step step) {
        trip_.budget.spend();
        if (step.cost + distances_[step.to] < infinity && tolls_[step.thing].exposure == 0)
            steps.push_back(step);
    };
    steps.clear();
    if (vertex == past_the_end) {
        for (const Vertex end : graph.ends())
            add({end, none, trip_.things.of_ending(graph.site(end).place), 0});
        return;
    }
    for (const Link &link : graph.links(backward, vertex)) {
        const Arc arc = Graph::arc_of(backward, link);
        if (distances_[link.head] < infinity && !graph.stops(graph.site(link.head)))
            add({link.head, arc, trip_.things.of_edge(Graph::underlying_arc(arc)), link.cost});
    }
}

class Sweep {
public:
    Sweep(HubTrip &trip, std::array<const OwnTree *, 2> trees, const PairProblem &problem,
          double ceiling)
        : trip_(trip), trees_(trees), allowed_(problem.allowed), bound_(problem.bound),
          ceiling_(ceiling), max_cost_(trip.rules->max_cost() * (1 + rounding)), slots_(1024) {}

    SweptPair run();

private:
    struct Label {
        std::array<double, 2> costs; // on to the end
        std::array<Vertex, 2> at;
        std::array<Arc, 2> arcs;
        Index parent;
        Index sibling; // the one before it at the same vertices
        bool is_beaten;
    };

    bool clash(Thing a, Thing b) const {
        return a == b && a != none && (allowed_.users(a) & both_routes) != both_routes;
    }
    Index &slot_of(std::array<Vertex, 2> at);
    bool beats(const Label &a, const Label &b) const {
        return max_cost_ < infinity ? a.costs[0] <= b.costs[0] && a.costs[1] <= b.costs[1]
                                    : a.costs[0] + a.costs[1] <= b.costs[0] + b.costs[1];
    }
    double progress_at(Vertex vertex) const;
    void expand(Index number);
    void add(Label label);
    Paths trace(Index number);

    HubTrip &trip_;
    std::array<const OwnTree *, 2> trees_;
    const Occupancy &allowed_;
    const PairBound *bound_;
    double ceiling_;
    double max_cost_;
    Array<Label> labels_;
    Array<Index> slots_; // a hash table of the last label at each two vertices; 0 is free
    Heap queue_;
    std::array<Array<OwnTree::Step>, 2> steps_;
};

Index &Sweep::slot_of(std::array<Vertex, 2> at) {
    for (std::size_t place = scramble(std::uint64_t{at[0]} << 32 | at[1]);; ++place)
        if (Index &slot = slots_[place & (slots_.size() - 1)]; slot == 0 || labels_[slot].at == at)
            return slot;
}

SweptPair Sweep::run() {
    labels_.push_back({{}, {past_the_end, past_the_end}, {none, none}, none, 0, false});
    for (queue_.push(0, 0); !queue_.empty();) {
        const Heap::Entry next = queue_.pop();
        const Label &label = labels_[next.item];
        if (label.is_beaten)
            continue;
        if (label.at[0] == trip_.graph.start() && label.at[1] == label.at[0])
            return {next.key, trace(next.item)};
        if (labels_.size() > most_labels)
            return {next.key, {}};
        expand(next.item);
    }
    return {ceiling_, {}};
}

// It is the same for both routes at a place. One at a midpoint goes on at once.
double Sweep::progress_at(Vertex vertex) const {
    const HubGraph::Site site = trip_.graph.site(vertex);
    return site.place == none  ? -infinity
           : bound_ == nullptr ? site.to_end
                               : -bound_->at(site.place).distance;
}

// Routes at one place step together, so that they cannot take one edge in turn.
void Sweep::expand(Index number) {
    const Label from = labels_[number];
    std::array<double, 2> progress{-infinity, -infinity};
    std::array<Place, 2> places{none, none};
    for (const Index route : {0, 1})
        if (from.at[route] != past_the_end) {
            const HubGraph::Site site = trip_.graph.site(from.at[route]);
            progress[route] =
                from.at[route] == trip_.graph.start() ? infinity : progress_at(from.at[route]);
            places[route] = site.place;
        }
    const bool together =
        from.at[0] == from.at[1] || (places[0] == places[1] && places[0] != none &&
                                     std::max(progress[0], progress[1]) < infinity);
    for (const Index route : {0, 1}) {
        steps_[route].clear();
        if (together || route == (progress[1] < progress[0] ? 1 : 0))
            trees_[route]->list_steps(from.at[route], steps_[route]);
        else
            steps_[route].push_back({from.at[route], none, none, 0});
    }
    for (const OwnTree::Step &one : steps_[0])
        for (const OwnTree::Step &other : steps_[1]) {
            trip_.budget.spend(4);
            const HubGraph::Site here = trip_.graph.site(one.to);
            const HubGraph::Site there = trip_.graph.site(other.to);
            if (!clash(one.thing, other.thing) && !clash(here.thing, there.thing))
                add({{from.costs[0] + one.cost, from.costs[1] + other.cost},
                     {one.to, other.to},
                     {one.arc, other.arc},
                     number,
                     0,
                     false});
        }
}

void Sweep::add(Label label) {
    const double one = label.costs[0] + trees_[0]->from_start(label.at[0]);
    const double other = label.costs[1] + trees_[1]->from_start(label.at[1]);
    const Place here = trip_.graph.site(label.at[0]).place;
    const Place there = trip_.graph.site(label.at[1]).place;
    const bool has_bound = bound_ != nullptr && here != none && there != none;
    const double key = std::max(
        one + other, has_bound ? label.costs[0] + label.costs[1] + bound_->to(here, there) : 0);
    if (key >= ceiling_ || std::max(one, other) > max_cost_)
        return;
    if (2 * labels_.size() > slots_.size()) {
        slots_ = Array<Index>(4 * slots_.size());
        for (Index known = 1; known < labels_.size(); ++known) {
            trip_.budget.spend();
            slot_of(labels_[known].at) = known;
        }
    }
    Index &slot = slot_of(label.at);
    for (Index known = slot; known != 0; known = labels_[known].sibling) {
        trip_.budget.spend();
        if (beats(labels_[known], label))
            return;
        labels_[known].is_beaten |= beats(label, labels_[known]);
    }
    label.sibling = slot;
    labels_.push_back(label);
    slot = Index(labels_.size() - 1);
    // Of equals the latest goes first, so that it follows one pair to the start.
    queue_.push(key, slot, ~slot);
}

Paths Sweep::trace(Index number) {
    Paths paths;
    for (const Index route : {0, 1}) {
        Vector<Arc> arcs;
        for (Index at = number; at != none; at = labels_[at].parent) {
            trip_.budget.spend();
            if (!Graph::is_filler(labels_[at].arcs[route]))
                arcs.push_back(labels_[at].arcs[route]);
        }
        paths.emplace_back(trip_.graph.graph(), std::move(arcs), trip_.things, trip_.budget);
    }
    return paths;
}

} // namespace

SweptPair sweep_pair(HubTrip &trip, const PairProblem &problem, double ceiling) {
    const OwnTree first(trip, problem.charges[0], ceiling - problem.least[1]);
    const OwnTree second(trip, problem.charges[1], ceiling - problem.least[0]);
    return Sweep(trip, {&first, &second}, problem, ceiling).run();
}

} // namespace kdsp
