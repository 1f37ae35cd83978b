#include "kdsp/paths/footprint.hpp"

#include "kdsp/runtime/host.hpp"
#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {

Run ArcLine::place(Arc arc) {
    if (offsets_.empty()) {
        positions_.clear(edges_.arc_limit());
        offsets_.push_back(0);
    }
    Index &end = positions_.touch(edges_.overlap_key(arc));
    if (end == 0) {
        offsets_.push_back(offsets_.back() + edges_.overlap_weight(arc));
        end = Index(offsets_.size() - 1);
    }
    return {end - 1, end};
}

void ArcLine::append(Arc arc, Array<Run> &runs) {
    const Run run = place(arc);
    if (runs.empty() || !runs.back().absorb(run))
        runs.push_back(run);
}

Footprint ArcLine::record(std::span<Run> runs, double cost) {
    if (runs.size() >= none - runs_.size())
        throw Failure{KDSP_OVER_LIMIT, "too many candidate routes"};
    budget_.sort(runs.begin(), runs.end(), [](Run a, Run b) { return a.begin < b.begin; });
    const auto first = Index(runs_.size());
    for (const Run run : runs) {
        if (runs_.size() > first && runs_.back().end >= run.begin)
            runs_.back().end = std::max(runs_.back().end, run.end);
        else if (run.begin != run.end)
            runs_.push_back(run);
    }
    double weight = weight_is_cost_ ? cost : 0;
    for (std::size_t at = first; !weight_is_cost_ && at < runs_.size(); ++at)
        weight += offsets_[runs_[at].end] - offsets_[runs_[at].begin];
    return {cost, weight, first, Index(runs_.size())};
}

Footprint ArcLine::record(const Route &route) {
    Array<Run> runs;
    for (const Arc arc : route.arcs) {
        budget_.spend();
        append(arc, runs);
    }
    Footprint footprint = record(runs, route.cost);
    footprint.weight = route.weight;
    return footprint;
}

ArcLine::Overlap ArcLine::overlap(const Footprint &a, const Footprint &b) const {
    budget_.spend(1 + (a.last_run - a.first_run + b.last_run - b.first_run) / 8);
    Overlap shared{};
    for_each_common_run(runs(a), runs(b), [&](Run run) {
        shared.weight += offsets_[run.end] - offsets_[run.begin];
        shared.arcs += run.end - run.begin;
    });
    return shared;
}

double ArcLine::shared_weight(const Footprint &a, const Footprint &b) const {
    return std::min({overlap(a, b).weight, a.weight, b.weight});
}

ArcLine::Verdict ArcLine::compare(const Similarity &similarity, const Footprint &a,
                                  const Footprint &b) const {
    const Overlap shared = overlap(a, b);
    if (shared.arcs == 0 && a.weight + b.weight > 0)
        return Verdict::dissimilar;
    const double error = weight_error();
    const auto cap_at = [&](double shift) {
        return similarity.cap(std::max(0.0, a.weight + shift), std::max(0.0, b.weight + shift));
    };
    const double low = cap_at(-error);
    const double high = error == 0 ? low : cap_at(error);
    const double doubt = offsets_.back() * prefix_sum_error * shared.arcs + high * bound_slack;
    if (shared.weight + doubt < low)
        return Verdict::dissimilar;
    return shared.weight - doubt > high ? Verdict::similar : Verdict::too_close;
}

// Among many routes, footprints rule out most pairs before they are measured arc by arc.
Vector<double> max_similarities(const TripEdges &edges, const Similarity &measure,
                                const Routes &routes, LinePositions &positions, Budget &budget) {
    Vector<double> highest(routes.size(), 0);
    if (routes.size() < 2)
        return highest;
    constexpr std::size_t few = 8;
    ArcLine line(edges, true, positions, budget);
    Vector<Footprint> footprints;
    if (routes.size() > few)
        for (const Route &route : routes)
            footprints.push_back(line.record(route));
    for (std::size_t i = 0; i < routes.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            if (!footprints.empty() &&
                line.compare(measure.at(std::min(highest[i], highest[j])), footprints[i],
                             footprints[j]) == ArcLine::Verdict::dissimilar)
                continue;
            const double similarity = similarity_of(edges, measure, routes[i], routes[j], budget);
            highest[i] = std::max(highest[i], similarity);
            highest[j] = std::max(highest[j], similarity);
        }
    }
    return highest;
}

} // namespace kdsp
