// The gate dominates the rest of the map from the start, and towards the end too. It is found
// without dominator trees, which would read the whole graph for each trip.
//
// The states at one place count as one *site*. A route that leaves the pocket passes the gate
// twice, and might need to, in order to turn round. But that loop is needless if the turn from its
// first arc into the gate to its last arc out is free. If that would be a turn back, the route
// passes the site before twice as well, and the same holds there.
#include "kdsp/search/pocket.hpp"

#include "kdsp/runtime/tolerances.hpp"
#include "kdsp/search/walls.hpp"
#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// Visits the open links of all of a site's vertices, each with the site that it leads to.
template <class Visit>
void for_each_link(const TripGraph &graph, Side side, Vertex site, Budget &budget, Visit visit) {
    const StateRange vertices = graph.alike(site);
    for (Vertex vertex = vertices.first; vertex < vertices.last; ++vertex) {
        const std::span<const Link> links = graph.links(side, vertex);
        budget.spend(1 + links.size());
        for (const Link &link : links)
            if (link.cost < infinity)
                visit(link, graph.alike(link.head).first);
    }
}

// Breadth-first searches over sites, from the start or to the end, that give up at a given size.
class Explorer {
public:
    struct Region {
        Vector<Vertex> sites;
        Vector<Index> parents; // positions in `sites`
        bool is_whole = true;
    };

    Explorer(const TripGraph &graph, std::size_t effort, const Pocket::ArcFilter &may_use,
             Budget &budget)
        : graph_(graph), effort_(effort), may_use_(may_use), budget_(budget) {}

    // What the root reaches without going on from `gate`, by sites for which `admits` holds.
    template <class Admits>
    Region explore(Side side, Vertex gate, Admits admits) const {
        Region region{{root(side)}, {none}};
        IndexMap seen(effort_);
        seen[root(side)] = 1;
        for (Index at = 0; at < region.sites.size() && region.is_whole; ++at)
            if (region.sites[at] != gate)
                for_each_next(side, region.sites[at], [&](Vertex next) {
                    if (seen.find(next) != nullptr || !admits(next))
                        return;
                    region.is_whole = region.sites.size() < effort_;
                    if (region.is_whole) {
                        seen[next] = 1;
                        region.sites.push_back(next);
                        region.parents.push_back(at);
                    }
                });
        return region;
    }
    Region explore(Side side, Vertex gate = none) const {
        return explore(side, gate, [](Vertex /*site*/) { return true; });
    }

    // The sites that every path from the root to a region's last site passes. They lie on any one
    // such path, wherever nothing reached from its earlier sites leads to a later one.
    Vector<Vertex> dominators(Side side, const Region &region) const {
        Vector<Vertex> path;
        for (auto at = Index(region.sites.size() - 1); at != none; at = region.parents[at])
            path.push_back(region.sites[at]);
        std::reverse(path.begin(), path.end());
        budget_.spend(path.size());
        IndexMap positions(path.size() + effort_); // 0 off the path
        for (Index at = 0; at < path.size(); ++at)
            positions[path[at]] = at;

        Vector<Vertex> found;
        Vector<Vertex> waiting;
        std::size_t room = effort_;
        for (Index at = 0, farthest = 0; at + 1 < path.size() && room > 0; ++at) {
            if (farthest == at)
                found.push_back(path[at]);
            for (waiting.push_back(path[at]); !waiting.empty() && room > 0;) {
                const Vertex site = waiting.back();
                waiting.pop_back();
                for_each_next(side, site, [&](Vertex next) {
                    if (const Index *position = positions.find(next)) {
                        farthest = std::max(farthest, *position);
                    } else if (room > 0) {
                        --room;
                        positions[next] = 0;
                        waiting.push_back(next);
                    }
                });
            }
        }
        return found;
    }

private:
    Vertex root(Side side) const { return side == forward ? graph_.start() : graph_.end(); }

    template <class Visit>
    void for_each_next(Side side, Vertex site, Visit visit) const {
        if (site != root(opposite(side)))
            for_each_link(graph_, side, site, budget_, [&](const Link &link, Vertex next) {
                if (!may_use_ || may_use_(Graph::arc_of(side, link)))
                    visit(next);
            });
    }

    const TripGraph &graph_;
    std::size_t effort_;
    const Pocket::ArcFilter &may_use_;
    Budget &budget_;
};

struct Enclosure {
    Vector<Vertex> sites; // empty if there seem to be too many
    Vertex gate = none;   // none if it is the start or the end
};

Enclosure enclose(const Explorer &explorer, Budget &budget) {
    std::array<Vector<Vertex>, 2> dominators;
    for (const Side side : both_sides) {
        Explorer::Region region = explorer.explore(side);
        if (region.is_whole)
            return {std::move(region.sites)};
        dominators[side] = explorer.dominators(side, region);
    }
    budget.sort(dominators[backward].begin(), dominators[backward].end(), std::less{});
    for (const Vertex gate : dominators[forward]) {
        budget.spend();
        if (!std::binary_search(dominators[backward].begin(), dominators[backward].end(), gate))
            continue;
        Explorer::Region before = explorer.explore(forward, gate);
        const Explorer::Region after = explorer.explore(backward, gate);
        if (!before.is_whole || !after.is_whole)
            break;
        before.sites.insert(before.sites.end(), after.sites.begin(), after.sites.end());
        return {std::move(before.sites), gate};
    }
    return {};
}

} // namespace

std::optional<Pocket> Pocket::find(const TripGraph &graph, std::size_t effort,
                                   const ArcFilter &may_use, Budget &budget) {
    // The legs before and after can make a route need a loop where nothing is restricted.
    if (graph.has_states() && (graph.leg().before.state != none || !graph.leg().refused.empty()))
        return std::nullopt;
    Enclosure enclosure = enclose(Explorer(graph, effort, may_use, budget), budget);
    Vector<Vertex> &sites = enclosure.sites;
    if (sites.empty())
        return std::nullopt;

    // Keep those that lie between the start and the end.
    budget.sort(sites.begin(), sites.end(), std::less{});
    for (const Side side : both_sides) {
        const auto is_kept = [&](Vertex site) {
            return std::binary_search(sites.begin(), sites.end(), site);
        };
        sites = Explorer(graph, sites.size(), may_use, budget).explore(side, none, is_kept).sites;
        budget.sort(sites.begin(), sites.end(), std::less{});
    }

    Pocket pocket(graph, std::move(sites), budget);
    if (graph.has_states() && !pocket.has_no_use_for_loops(enclosure.gate, may_use, budget))
        return std::nullopt;
    return pocket;
}

std::optional<Pocket> Pocket::find_by_walls(const TripGraph &graph, std::size_t effort,
                                            Budget &budget) {
    for (const Side side : both_sides) {
        Vector<Vertex> sites = enclose_by_walls(graph, side, effort, budget);
        for (Vertex &site : sites) {
            budget.spend();
            site = graph.alike(site).first;
        }
        budget.sort_unique(sites);
        if (!sites.empty())
            return Pocket(graph, std::move(sites), budget);
    }
    return std::nullopt;
}

// A route leaves each vertex at most once.
Pocket::Pocket(const TripGraph &graph, Vector<Vertex> sites, Budget &budget)
    : graph_(&graph), sites_(std::move(sites)) {
    for (const Vertex site : sites_) {
        const StateRange vertices = graph.alike(site);
        for (Vertex vertex = vertices.first; vertex < vertices.last; ++vertex) {
            double dearest = 0;
            for (const Link &link : graph.links(forward, vertex)) {
                budget.spend();
                if (vertex != graph.end() && link.cost < infinity && contains(link.head))
                    dearest = std::max(dearest, link.cost);
            }
            cost_bound_ += dearest;
        }
    }
    cost_bound_ *= 1 + bound_slack;
}

// Whether every path that leaves the pocket, by the gate or an excluded arc, has a needless loop.
bool Pocket::has_no_use_for_loops(Vertex gate, const ArcFilter &may_use, Budget &budget) const {
    Vector<Vertex> waiting;
    for (const Vertex site : sites_) {
        bool leads_out = site == gate;
        if (may_use)
            for_each_link(*graph_, forward, site, budget, [&](const Link &link, Vertex /*next*/) {
                leads_out = leads_out || !may_use(Graph::arc_of(forward, link));
            });
        if (leads_out)
            waiting.push_back(site);
    }
    IndexMap checked(sites_.size());
    while (!waiting.empty()) {
        budget.spend();
        const Vertex site = waiting.back();
        waiting.pop_back();
        if (std::exchange(checked[site], 1) == 0 && !turns_freely(site, waiting, budget))
            return false;
    }
    return true;
}

// Whether each way through a site, between two others of the pocket, is free of restrictions. Adds
// those that lead both to it and on from it.
bool Pocket::turns_freely(Vertex site, Vector<Vertex> &retraced, Budget &budget) const {
    const TripEdges &edges = graph_->edges();
    if (site != graph_->start() && edges.is_cut(graph_->place(site)))
        return false;
    // The vertex here or the arc on, each with the site at its other end.
    std::array<Vector<std::pair<Index, Vertex>>, 2> ways;
    const StateRange states = graph_->alike(site);
    for (const Side side : both_sides) {
        for (State state = states.first; state < states.last; ++state)
            for (const Link &link : graph_->links(side, state)) {
                budget.spend();
                const Vertex other = graph_->alike(link.head).first;
                const Arc arc = Graph::arc_of(side, link);
                if (other != site && !Graph::is_filler(arc) && contains(other))
                    ways[side].emplace_back(side == forward ? arc : state, other);
            }
        budget.sort_unique(ways[side]);
    }
    for (const auto &[state, from] : ways[backward])
        for (const auto &[arc, to] : ways[forward]) {
            budget.spend();
            Arrival at = graph_->arrival(state);
            if (from == to)
                retraced.push_back(from);
            else if (edges.travel(at, arc) != edges.cost(arc) ||
                     at.state != edges.turns()->all().first_state_of(edges.whole(arc)))
                return false;
        }
    return true;
}

} // namespace kdsp
