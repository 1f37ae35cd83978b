#include "bans.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace importer {
namespace {

constexpr std::size_t longest_path = 64; // in edges: the most that Restrictions SQL takes
// A relation that needs more is a maze, not a turn.
constexpr std::size_t most_tries = 100 * longest_path;

using Walk = std::vector<Arc>;

// Why a relation bans nothing.
struct Skip {
    const char *reason;
};

bool has(std::span<const Id> ids, Id id) {
    return std::ranges::find(ids, id) != ids.end();
}

// Finds the arcs that relations speak of. It goes by where traffic flows, not by access: a ban on a
// closed road stays, in case the user opens that.
class Tracer {
public:
    explicit Tracer(const Edges &edges)
        : edges_(edges), extract_(edges.extract()), exits_(edges), by_road_(edges.size()) {
        std::iota(by_road_.begin(), by_road_.end(), 0);
        std::ranges::stable_sort(by_road_, {}, [&](Index edge) { return edges[edge].road; });
    }

    template <class Visit>
    void for_each_turn(Arc from, Visit visit) const {
        for (const Arc arc : exits_.of(edges_.head(from)))
            if (flows(arc))
                visit(arc);
    }

    // The relation's one walk from, via and to. Those of no_entry and no_exit can have several.
    std::vector<Walk> walks_of(const Restriction &relation) const {
        const auto any_member = [&](auto is_so) {
            return std::ranges::any_of(relation.from, is_so) ||
                   std::ranges::any_of(relation.via_ways, is_so) ||
                   std::ranges::any_of(relation.to, is_so);
        };
        if (any_member(
                [&](Id id) { return std::ranges::binary_search(extract_.missing_ways, id); }))
            throw Skip{"clipped"};
        const std::string &kind = relation.rule.kind;
        if (relation.from.empty() || relation.to.empty() ||
            relation.via_nodes.size() + (relation.via_ways.empty() ? 0 : 1) != 1 ||
            (relation.from.size() > 1 && kind != "no_entry") ||
            (relation.to.size() > 1 && kind != "no_exit"))
            throw Skip{"malformed"};

        std::vector<Walk> walks;
        for (const Id from : relation.from)
            for (const Id to : relation.to)
                for (Walk &walk : walks_between(from, to, relation))
                    walks.push_back(std::move(walk));
        if (std::ranges::any_of(walks, [](const Walk &walk) { return walk.size() > longest_path; }))
            throw Skip{"too long"};
        if (!walks.empty())
            return walks;
        if (any_member([&](Id id) { return std::ranges::binary_search(extract_.cut_ways, id); }))
            throw Skip{"clipped"};
        if (any_member([&](Id id) { return extract_.find_road(id) == none; }))
            throw Skip{"not on roads for cars"};
        const auto any_node = [&](Id road, auto is_so) {
            return std::ranges::any_of(extract_.nodes_of(extract_.roads[extract_.find_road(road)]),
                                       is_so);
        };
        const auto is_via = [&](Index node) {
            return has(relation.via_nodes, extract_.node_ids[node]);
        };
        if (any_member([&](Id road) {
                return any_node(road, [&](Index node) {
                    return extract_.node_access[node] == Access::closed &&
                           (is_via(node) || has(relation.via_ways, road));
                });
            }))
            throw Skip{"through a barrier"};
        throw Skip{any_member([&](Id road) { return !any_node(road, is_via); })
                       ? "malformed"
                       : "against a one-way street"};
    }

private:
    bool flows(Arc arc) const { return edges_.road(arc / 2).rules.flows(Direction(arc % 2)); }
    Id way_of(Arc arc) const { return edges_.road(arc / 2).id; }

    std::vector<Arc> arcs_of(Id way) const {
        const Index road = extract_.find_road(way);
        std::vector<Arc> arcs;
        for (auto edge = std::ranges::lower_bound(by_road_, road, {},
                                                  [&](Index one) { return edges_[one].road; });
             edge != by_road_.end() && edges_[*edge].road == road; ++edge)
            for (const Arc arc : {2 * *edge, 2 * *edge + 1})
                if (flows(arc))
                    arcs.push_back(arc);
        return arcs;
    }

    // The ways of a walk after its first arc, each as often as it is entered.
    std::vector<Id> vias_of(std::span<const Arc> walk) const {
        std::vector<Id> ways;
        for (const Arc arc : walk.subspan(1))
            if (ways.empty() || ways.back() != way_of(arc))
                ways.push_back(way_of(arc));
        return ways;
    }

    // Every way on that uses each via way once, in whatever order they were listed. It may come
    // back to a junction, but not to an edge.
    std::vector<Walk> through_vias(Arc first, std::span<const Id> via_ways) const {
        std::vector<Walk> found;
        std::vector<Walk> pending{{first}};
        for (std::size_t tries = 0; !pending.empty(); ++tries) {
            if (tries == most_tries)
                throw Skip{"malformed"};
            const Walk walk = std::move(pending.back());
            pending.pop_back();
            const std::vector<Id> used = vias_of(walk);
            if (used.size() == via_ways.size())
                found.push_back(walk);
            for_each_turn(walk.back(), [&](Arc arc) {
                if (has(via_ways, way_of(arc)) &&
                    (!has(used, way_of(arc)) || used.back() == way_of(arc)) &&
                    std::ranges::none_of(walk,
                                         [&](Arc earlier) { return earlier / 2 == arc / 2; })) {
                    pending.push_back(walk);
                    pending.back().push_back(arc);
                }
            });
        }
        return found;
    }

    std::vector<Walk> walks_between(Id from, Id to, const Restriction &relation) const {
        const bool turns_back =
            from == to && relation.rule.kind.ends_with("u_turn") && relation.via_ways.empty();
        std::vector<Walk> found;
        for (const Arc first : arcs_of(from)) {
            const Index node = edges_.node_at(edges_.head(first));
            if (relation.via_ways.empty() &&
                (node == none || extract_.node_ids[node] != relation.via_nodes[0]))
                continue;
            for (const Walk &walk : through_vias(first, relation.via_ways))
                for_each_turn(walk.back(), [&](Arc last) {
                    if (way_of(last) != to || (turns_back && last / 2 != first / 2))
                        return;
                    found.push_back(walk);
                    found.back().push_back(last);
                });
        }
        // Via ways that make a ring can be driven either way round. Then their order counts.
        const auto is_out_of_order = [&](const Walk &walk) {
            return vias_of(std::span(walk).first(walk.size() - 1)) != relation.via_ways;
        };
        if (!std::ranges::all_of(found, is_out_of_order))
            std::erase_if(found, is_out_of_order);
        // A two-way road runs on through the via, so the side is unknown.
        for (const Walk &walk : found)
            if (walk.front() != found[0].front() || walk.back() != found[0].back())
                throw Skip{"malformed"};
        return found;
    }

    const Edges &edges_;
    const Extract &extract_;
    Exits exits_;
    std::vector<Index> by_road_; // the edges
};

} // namespace

Bans find_bans(const Edges &edges) {
    const Tracer tracer(edges);
    Bans bans;
    const auto ban = [&](const Walk &walk, const Restriction &relation) {
        std::vector<Index> path;
        for (const Arc arc : walk)
            path.push_back(arc / 2);
        // No legal route turns straight back, so that needs no ban.
        if (path.back() == path[path.size() - 2])
            return;
        const Restriction *&first =
            bans.paths.try_emplace(std::move(path), &relation).first->second;
        first = first->id < relation.id ? first : &relation;
    };

    std::vector<std::pair<Walk, const Restriction *>> beginnings; // of the walks of only_*
    std::set<Walk> prescribed;
    for (const Restriction &relation : edges.extract().restrictions) {
        try {
            if (relation.rule.skipped != nullptr)
                throw Skip{relation.rule.skipped};
            for (Walk &walk : tracer.walks_of(relation)) {
                if (relation.rule.kind.starts_with("no_"))
                    ban(walk, relation);
                else
                    while (walk.size() > 1) {
                        prescribed.insert(walk);
                        walk.pop_back();
                        beginnings.emplace_back(walk, &relation);
                    }
            }
        } catch (const Skip &skip) {
            bans.skipped[skip.reason].push_back(relation.id);
        }
    }
    // only_* bans each way of leaving its walk, but for one that another only_* prescribes.
    for (const auto &beginning : beginnings)
        tracer.for_each_turn(beginning.first.back(), [&](Arc arc) {
            Walk turn = beginning.first;
            turn.push_back(arc);
            if (!prescribed.contains(turn))
                ban(turn, *beginning.second);
        });
    return bans;
}

} // namespace importer
