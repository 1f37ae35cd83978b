#include "kdsp/graph/sequences.hpp"

#include "kdsp/graph/edges_by_id.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {
namespace {

// Follows paths of edge ids through the network. Paths that begin alike share that work.
class Follower {
public:
    Follower(const Roads &roads, Budget &budget)
        : roads_(roads), budget_(budget), by_id_(roads.edges(), budget),
          allowance_(least_allowance + KDSP_MAX_RESTRICTION * roads.open_edge_count()) {}

    // Forgets all but the first edges of the path.
    void keep(std::size_t length) { length_ = std::min(length_, length); }
    // Returns whether some walk has the whole path. Turning back counts, since a stop allows it.
    bool follow(std::span<const std::int64_t> path) {
        for (; length_ < path.size(); ++length_) {
            if (length_ > 0 && arcs_[length_ - 1].empty())
                return false;
            extend(path[length_]);
        }
        return !arcs_[path.size() - 1].empty();
    }
    // The arcs that such a walk can have at a position.
    std::span<const Arc> arcs(std::size_t position) const { return arcs_[position]; }

private:
    // An id may stand for any number of edges, so the work could be the product of the two inputs'
    // sizes. Edges beyond an id's first few draw on an allowance that follows the network's size.
    static constexpr std::size_t few_edges = 32;
    static constexpr std::size_t least_allowance = std::size_t{1} << 22;

    void extend(std::int64_t id) {
        Array<Arc> &arcs = arcs_[length_];
        arcs.clear();
        std::size_t edges = 0;
        by_id_.for_each(roads_.edges(), id, budget_, [&](Index edge) {
            if (++edges > few_edges && allowance_-- == 0)
                throw Failure{KDSP_TOO_LARGE, "too many edges share the ids in the restrictions"};
            for (const Arc arc : {2 * edge, 2 * edge + 1})
                if (roads_.cost(arc) < infinity && (length_ == 0 || joins(arc)))
                    arcs.push_back(arc);
        });
        budget_.sort(arcs.begin(), arcs.end(),
                     [this](Arc a, Arc b) { return roads_.head(a) < roads_.head(b); });
    }
    bool joins(Arc arc) const {
        const Array<Arc> &before = arcs_[length_ - 1];
        const Vertex tail = roads_.tail(arc);
        const Arc *found = std::partition_point(
            before.begin(), before.end(), [&](Arc other) { return roads_.head(other) < tail; });
        return found != before.end() && roads_.head(*found) == tail;
    }

    const Roads &roads_;
    Budget &budget_;
    EdgesById by_id_;
    std::size_t allowance_;
    std::array<Array<Arc>, KDSP_MAX_RESTRICTION> arcs_; // each by head
    std::size_t length_ = 0;
};

std::size_t common_length(std::span<const std::int64_t> a, std::span<const std::int64_t> b) {
    return std::size_t(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
}

} // namespace

Sequences find_sequences(const Roads &roads, Restrictions given, Budget &budget) {
    given.sort(budget);
    Follower follower(roads, budget);
    Sequences found;
    Array<Matcher::Step> steps;
    CostSurvey penalties;
    std::span<const std::int64_t> last_kept;
    std::array<Match, KDSP_MAX_RESTRICTION + 1> matches{}; // along that path
    for (Index number = 0, next = 0; number < given.size(); number = next) {
        const std::span<const std::int64_t> path = given.path(number);
        follower.keep(number == 0 ? 0 : common_length(path, given.path(number - 1)));
        const bool can_be_travelled = follower.follow(path);
        double penalty = 0;
        for (; next < given.size() && std::ranges::equal(path, given.path(next)); ++next) {
            budget.spend(path.size());
            if (can_be_travelled && given.penalty(next) < infinity)
                penalties.add(given.penalty(next), infinity);
            penalty += given.penalty(next);
        }
        found.ignored += can_be_travelled ? 0 : next - number;
        if (!can_be_travelled || penalty == 0)
            continue;

        for (std::size_t at = common_length(path, last_kept); at < path.size(); ++at) {
            steps.push_back({path[at], 0, matches[at]});
            matches[at + 1] = Match(steps.size());
            budget.spend(follower.arcs(at).size());
            for (const Arc arc : follower.arcs(at))
                found.sightings.push_back({arc, matches[at + 1]});
        }
        steps.back().penalty = penalty;
        last_kept = path;
        found.has_penalties |= penalty < infinity;
        found.longest = std::max(found.longest, path.size());
    }
    penalties.conclude(); // so no sum of penalties is taken for a ban
    found.matcher = Matcher(steps, budget);
    return found;
}

} // namespace kdsp
