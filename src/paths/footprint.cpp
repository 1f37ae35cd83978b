#include "kdsp/paths/footprint.hpp"

#include "kdsp/runtime/host.hpp"
#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {

ArcLine::~ArcLine() {
    for (const Index key : keys_)
        positions_[key] = 0;
}

Run ArcLine::place(Arc arc) {
    if (offsets_.empty()) {
        if (positions_.empty())
            positions_ = Array<Index>(2 * graph_.edges().size(), Contents::sparse);
        offsets_.push_back(0);
    }
    const Index key = graph_.overlap_key(arc);
    if (positions_[key] == 0) {
        offsets_.reserve(offsets_.size() + 1);
        keys_.push_back(key);
        offsets_.push_back(offsets_.back() + graph_.cost(arc));
        positions_[key] = Index(keys_.size());
    }
    return {positions_[key] - 1, positions_[key]};
}

void ArcLine::append(Arc arc, Array<Run> &runs) {
    const Run run = place(arc);
    if (runs.empty() || !runs.back().absorb(run))
        runs.push_back(run);
}

Footprint ArcLine::record(Array<Run> &runs, double cost) {
    if (runs.size() >= none - runs_.size())
        throw Failure{KDSP_OVER_LIMIT, "too many candidate routes"};
    budget_.sort(runs.begin(), runs.end(), [](Run a, Run b) { return a.begin < b.begin; });
    const auto first = Index(runs_.size());
    for (const Run run : runs) {
        if (runs_.size() > first && runs_.back().end == run.begin)
            runs_.back().end = run.end;
        else if (run.begin != run.end)
            runs_.push_back(run);
    }
    return {cost, first, Index(runs_.size())};
}

Footprint ArcLine::record(const Route &route) {
    Array<Run> runs;
    for (const Arc arc : route.arcs) {
        budget_.spend();
        append(arc, runs);
    }
    return record(runs, route.cost);
}

ArcLine::Overlap ArcLine::overlap(const Footprint &a, const Footprint &b) const {
    budget_.spend(1 + (a.last_run - a.first_run + b.last_run - b.first_run) / 8);
    Overlap shared{};
    for (Index i = a.first_run, j = b.first_run; i < a.last_run && j < b.last_run;) {
        const Run p = runs_[i];
        const Run q = runs_[j];
        const Index end = std::min(p.end, q.end);
        const Index begin = std::min(std::max(p.begin, q.begin), end);
        shared.cost += offsets_[end] - offsets_[begin];
        shared.arcs += end - begin;
        i += p.end == end ? 1 : 0;
        j += q.end == end ? 1 : 0;
    }
    return shared;
}

double ArcLine::shared_cost(const Footprint &a, const Footprint &b) const {
    return std::min({overlap(a, b).cost, a.cost, b.cost});
}

ArcLine::Verdict ArcLine::compare(const Similarity &similarity, const Footprint &a,
                                  const Footprint &b) const {
    const Overlap shared = overlap(a, b);
    if (shared.arcs == 0 && a.cost + b.cost > 0)
        return Verdict::dissimilar;
    const double cap = similarity.cap(a.cost, b.cost);
    const double doubt = offsets_.back() * prefix_sum_error * shared.arcs + cap * bound_slack;
    if (shared.cost + doubt < cap)
        return Verdict::dissimilar;
    return shared.cost - doubt > cap ? Verdict::similar : Verdict::too_close;
}

// Among many routes, footprints rule out most pairs before they are measured arc by arc.
Vector<double> max_similarities(const Graph &graph, const Rules &rules, const Routes &routes,
                                Array<Index> &positions, Budget &budget) {
    Vector<double> highest(routes.size(), 0);
    if (routes.size() < 2)
        return highest;
    constexpr std::size_t few = 8;
    ArcLine line(graph, positions, budget);
    Vector<Footprint> footprints;
    if (routes.size() > few)
        for (const Route &route : routes)
            footprints.push_back(line.record(route));
    for (std::size_t i = 0; i < routes.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            if (!footprints.empty() &&
                line.compare(rules.similarity().at(std::min(highest[i], highest[j])), footprints[i],
                             footprints[j]) == ArcLine::Verdict::dissimilar)
                continue;
            const double similarity = rules.similarity_of(routes[i], routes[j]);
            highest[i] = std::max(highest[i], similarity);
            highest[j] = std::max(highest[j], similarity);
        }
    }
    return highest;
}

} // namespace kdsp
