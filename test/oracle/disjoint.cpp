#include "disjoint.hpp"

#include "judge.hpp"
#include "points.hpp"
#include "rules.hpp"
#include "walks.hpp"

#include "kdsp/disjoint/solve_disjoint.hpp"

#include <cmath>
#include <random>
#include <set>

namespace oracle {
namespace {

struct Shared {
    std::multiset<std::int64_t> edges;
    std::set<std::int64_t> nodes;
    std::set<std::string> risks;

    bool operator==(const Shared &) const = default;
};

struct Result {
    Answer answer;
    std::int64_t exposure;
    std::vector<Shared> shared;
};

Result ask_core(const Case &input, const DisjointOptions &options) {
    kdsp::Budget budget;
    const kdsp::Network network = build(input, budget);
    kdsp::Workspace workspace;
    const KdspQuery query = view_of(input.query);
    kdsp::Waypoints waypoints{{},
                              kdsp::open_edges_with_ids(network, workspace, query.avoid, budget)};
    for (const std::int64_t vid : input.query.waypoints())
        waypoints.places.push_back(waypoint_of(input, network, vid));
    KdspRisks risks;
    for (const auto &[name, edge] : options.risks)
        risks.add(name, edge, budget);
    risks.finish(budget);
    const KdspDisjoint asked{options.counts_vertices ? KDSP_IN_VERTICES : KDSP_IN_EDGES,
                             &risks,
                             {options.existing.data(), options.existing.size()},
                             0,
                             0,
                             options.strict};
    kdsp::Sharing sharing;
    Result result{
        copy_of(kdsp::solve_disjoint(network, workspace, query, asked, waypoints, false, sharing)
                    .view()),
        sharing.view().exposure,
        {}};
    for (const KdspShared &one : std::span(sharing.view().routes, result.answer.routes.size()))
        result.shared.push_back({{one.edges.ids, one.edges.ids + one.edges.count},
                                 {one.nodes.ids, one.nodes.ids + one.nodes.count},
                                 {one.risks, one.risks + one.risk_count}});
    return result;
}

// An edge, with the vertices between which a piece of it lies and how far along that begins.
struct Piece {
    int edge;
    long begin;
    std::int64_t id;

    bool operator<(const Piece &other) const {
        return std::pair(edge, begin) < std::pair(other.edge, other.begin);
    }
};

struct Footprint {
    std::set<Piece> pieces;
    std::set<int> vertices;
    std::set<int> endings;
    Path path;
};

class DisjointJudge {
public:
    DisjointJudge(const Case &input, const DisjointOptions &options)
        : input_(input), options_(options), network_(input), has_hubs_(!input.query.via.empty()) {
        const auto vertex = [this](std::int64_t id) {
            return network_.vertex_of.contains(id) ? network_.vertex_of.at(id) : -1;
        };
        start_ = vertex(input.query.start_vid);
        for (const std::int64_t id : input.query.waypoints())
            if (start_ >= 0 && vertex(id) >= 0 && vertex(id) != start_)
                ends_.insert(vertex(id));
        Paths paths;
        for (const int end : ends_)
            for (const Path &path : legal_routes(network_, start_, end))
                paths.push_back(path);
        sort_by_cost(paths);
        if (paths.size() > (input.query.k <= 2 ? 300U : input.query.k == 3 ? 70U : 25U))
            throw TooLarge{};
        for (const Path &path : paths) {
            const double limit = paths[0].cost * input.query.max_stretch;
            if (network_.rounding > 0 ||
                input.query.max_stretch != std::round(input.query.max_stretch))
                if (path.cost != paths[0].cost && close(path.cost, limit))
                    throw TooLarge{}; // rounding decides
            if (input.query.max_stretch == infinity || path.cost <= limit)
                routes_.push_back(footprint_of(network_, path));
        }
        if (options.existing_route && !routes_.empty())
            pick_existing(routes_[*options.existing_route % routes_.size()]);
        else
            find_existing();
    }

    const DisjointOptions &options() const { return options_; }

    bool check(const Result &result) {
        const Answer &answer = result.answer;
        const auto claim = [&](bool condition, const char *text) {
            require(condition, text, input_, answer);
        };
        std::vector<const Footprint *> chosen;
        for (const Route &route : answer.routes) {
            chosen.push_back(find(route));
            claim(chosen.back() != nullptr, "each route is legal, and within max_stretch");
        }
        claim(std::ranges::is_sorted(answer.routes, {}, &Route::cost),
              "routes come by rising cost");
        chosen.push_back(&existing_);
        std::int64_t exposure = 0;
        for (std::size_t one = 0; one < answer.routes.size(); ++one) {
            std::vector<const Footprint *> others = chosen;
            others.erase(others.begin() + std::ptrdiff_t(one));
            claim(result.shared[one] == shared_with(*chosen[one], others),
                  "what is shared is named");
            for (std::size_t other = one + 1; other < chosen.size(); ++other)
                exposure += exposure_of(*chosen[one], *chosen[other]);
        }
        claim(exposure == result.exposure && (exposure == 0 || !options_.strict),
              "the exposure is true");

        auto count = std::size_t(routes_.empty() ? 0 : input_.query.k);
        while (options_.strict && best_of(count).first > 0)
            --count;
        const bool is_finished = answer.status == KDSP_FINISHED;
        claim(answer.routes.size() == count || (options_.strict && !is_finished),
              "there are as many routes as there can be");
        const auto [least_exposure, least_total] = best_of(answer.routes.size());
        claim(!is_finished || answer.gap == 0 || answer.routes.empty(),
              "a finished search has no gap");
        if (!std::isnan(answer.gap)) {
            claim(exposure == least_exposure, "a gap proves the exposure");
            claim(answer.gap == infinity ||
                      answer.total() / (1 + answer.gap) <= least_total * (1 + 1e-9),
                  "the gap is true");
        }
        return is_finished;
    }

private:
    static Footprint footprint_of(const Network &network, const Path &path) {
        Footprint print{{}, {}, {}, path};
        for (const int arc : path.arcs) {
            const Road &road = network.roads[arc];
            print.pieces.insert({road.edge,
                                 std::lround(1e6 * (road.is_reversed ? 1 - road.end : road.begin)),
                                 road.id});
            print.vertices.insert({network.arcs[arc].from, network.arcs[arc].to});
            print.endings = {network.arcs[arc].to};
        }
        return print;
    }

    // An edge that is avoided counts too, so this is known by the rows.
    void find_existing() {
        for (const KdspEdge &row : input_.rows) {
            const auto is_open = [](double cost) { return cost >= 0 && cost < infinity; };
            if (std::ranges::count(options_.existing, row.id) == 0 ||
                !(is_open(row.cost) || is_open(row.reverse_cost)))
                continue;
            int edge = -1;
            for (const Road &road : network_.roads)
                if (road.id == row.id &&
                    std::ranges::is_permutation(road.nodes, std::array{row.source, row.target}))
                    edge = road.edge;
            existing_.pieces.insert(
                {edge >= 0 ? edge : -1 - int(existing_.pieces.size()), 0, row.id});
            existing_.vertices.insert(
                {network_.vertex_of.at(row.source), network_.vertex_of.at(row.target)});
        }
        std::ranges::set_intersection(existing_.vertices, ends_,
                                      std::inserter(existing_.endings, existing_.endings.end()));
    }

    // Whether its ids could mean another edge, direction or end.
    bool is_ambiguous(const Ids &ids) const {
        std::set<std::int64_t> vertices;
        for (const std::int64_t id : ids) {
            const KdspEdge &row = *std::ranges::find(input_.rows, id, &KdspEdge::id);
            vertices.insert({row.source, row.target});
            if (row.source == row.target || std::ranges::count(input_.rows, id, &KdspEdge::id) > 1)
                return true;
        }
        std::set<int> last_ends;
        for (std::size_t arc = 0; arc < network_.arcs.size(); ++arc)
            for (const int vertex : {network_.arcs[arc].from, network_.arcs[arc].to})
                if (network_.roads[arc].id == ids.back() && ends_.contains(vertex))
                    last_ends.insert(vertex);
        return (vertices.size() == 2 && ids.size() > 1) || last_ends.size() > 1;
    }

    void pick_existing(const Footprint &route) {
        const Ids ids = ids_of(route).first;
        if (is_ambiguous(ids))
            return;
        existing_ = route;
        options_.existing = ids;
        std::ranges::set_intersection(existing_.vertices, ends_,
                                      std::inserter(existing_.endings, existing_.endings.end()));
    }

    // Of its edges and nodes. Pieces that follow each other are one step.
    std::pair<Ids, Ids> ids_of(const Footprint &print) const {
        Ids edges;
        Ids nodes{network_.roads[print.path.arcs[0]].nodes[0]};
        for (const int arc : print.path.arcs)
            if (const Road &road = network_.roads[arc]; road.begin == 0 || edges.empty()) {
                edges.push_back(road.id);
                nodes.push_back(road.nodes[1]);
            }
        return {edges, nodes};
    }

    // By its ids and cost.
    const Footprint *find(const Route &route) const {
        const Footprint *found = nullptr;
        for (const Footprint &print : routes_) {
            if (ids_of(print) != std::pair(route.edges, route.nodes) ||
                !close(print.path.cost, route.cost))
                continue;
            if (found != nullptr && !input_.points.empty())
                throw TooLarge{}; // the answer does not tell them apart
            found = &print;
        }
        return found;
    }

    std::set<std::string> common_risks(const Footprint &a, const Footprint &b) const {
        std::set<std::string> names;
        for (const auto &[name, edge] : options_.risks)
            for (const auto &[other_name, other_edge] : options_.risks)
                for (const Piece &one : a.pieces)
                    for (auto other = b.pieces.begin();
                         name == other_name && one.id == edge && other != b.pieces.end(); ++other)
                        if (other->id == other_edge &&
                            (one.edge != other->edge || one.begin == other->begin))
                            names.insert(name);
        return names;
    }

    bool can_be_shared(int vertex) const {
        return vertex != start_ && (has_hubs_ || !ends_.contains(vertex));
    }

    std::int64_t exposure_of(const Footprint &a, const Footprint &b) const {
        auto count = std::int64_t(common_risks(a, b).size());
        for (const Piece &piece : a.pieces)
            count += std::int64_t(b.pieces.count(piece));
        for (const int vertex : options_.counts_vertices ? a.vertices : a.endings)
            count += can_be_shared(vertex) &&
                             (options_.counts_vertices ? b.vertices : b.endings).contains(vertex)
                         ? 1
                         : 0;
        return count;
    }

    Shared shared_with(const Footprint &own, const std::vector<const Footprint *> &others) const {
        Shared shared;
        for (const Piece &piece : own.pieces)
            if (std::ranges::any_of(
                    others, [&](const Footprint *other) { return other->pieces.contains(piece); }))
                shared.edges.insert(piece.id);
        for (const Footprint *other : others) {
            shared.risks.merge(common_risks(own, *other));
            for (const auto &[id, vertex] : network_.vertex_of)
                if (can_be_shared(vertex) && own.vertices.contains(vertex) &&
                    other->vertices.contains(vertex) &&
                    std::ranges::count(input_.points, id, &Point::vid) == 0)
                    shared.nodes.insert(id);
        }
        return shared;
    }

    // Of all multisets of so many routes.
    std::pair<std::int64_t, double> best_of(std::size_t count) {
        for (std::size_t one = table_.size(); one < routes_.size(); ++one) {
            table_.emplace_back();
            for (std::size_t other = 0; other <= one; ++other)
                table_[one].push_back(exposure_of(routes_[one], routes_[other]));
            table_[one].push_back(exposure_of(routes_[one], existing_));
        }
        std::pair<std::int64_t, double> best{count == 0 ? 0 : INT64_MAX, 0};
        for (std::vector<std::size_t> picks(count); count > 0 && picks.back() < routes_.size();) {
            std::pair<std::int64_t, double> price{0, 0};
            for (std::size_t at = 0; at < count; ++at) {
                price = {price.first + table_[picks[at]].back(),
                         price.second + routes_[picks[at]].path.cost};
                for (std::size_t before = 0; before < at; ++before)
                    price.first += table_[picks[at]][picks[before]];
            }
            best = std::min(best, price);
            std::size_t at = 0;
            while (at + 1 < count && picks[at] == picks[at + 1])
                picks[at++] = 0;
            ++picks[at];
        }
        return best;
    }

    const Case &input_;
    DisjointOptions options_;
    Network network_;
    bool has_hubs_;
    int start_ = -1;
    std::set<int> ends_;
    std::vector<Footprint> routes_;
    Footprint existing_;
    std::vector<std::vector<std::int64_t>>
        table_; // with each route up to itself, then the existing one
};

} // namespace

DisjointOptions draw_options(const Case &input, bool has_risks, bool has_existing) {
    std::uint64_t seed = input.rows.size();
    for (const KdspEdge &row : input.rows)
        seed = 31 * seed + std::uint64_t(row.source) + 7 * std::uint64_t(row.target);
    std::mt19937_64 chance(seed);
    DisjointOptions options{chance() % 2 == 0, chance() % 4 == 0};
    const auto any_id = [&] {
        return input.rows.empty() ? 0 : input.rows[chance() % input.rows.size()].id;
    };
    for (auto count = has_risks ? chance() % 12 : 0; count > 0; --count)
        options.risks.emplace_back(std::string(1, char('a' + chance() % 4)), any_id());
    for (std::size_t at = 0, count = options.risks.size(); at < count; ++at)
        if (options.risks[at].first == "a")
            options.risks.emplace_back("as a", options.risks[at].second);
    if (has_existing && !input.points.empty())
        options.existing_route = chance();
    else
        for (auto count = has_existing ? chance() % 5 : 0; count > 0; --count)
            options.existing.push_back(any_id());
    return options;
}

bool require_disjoint(const Case &input, const DisjointOptions &options) {
    DisjointJudge judge(input, options);
    return judge.check(ask_core(input, judge.options()));
}

} // namespace oracle
