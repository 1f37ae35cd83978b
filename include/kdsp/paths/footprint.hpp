// Routes as sets of arcs, small enough to keep by the hundred thousand and compare in nanoseconds.
//
// Arcs are laid along one line in the order in which routes first use them. Routes mostly reuse
// long subpaths of earlier ones, so each covers just a few runs of that line: its footprint.
#pragma once

#include "kdsp/paths/route.hpp"
#include "kdsp/runtime/tolerances.hpp"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

struct Run {
    Index begin;
    Index end;

    // Grows by another run if that is next to it.
    bool absorb(Run other) {
        if (other.begin != end && other.end != begin)
            return false;
        *this = {std::min(begin, other.begin), std::max(end, other.end)};
        return true;
    }
    friend bool operator==(Run, Run) = default;
};

// Visits what two sorted lists of runs have in common, and some empty runs. It takes no branch.
template <class Visit>
void for_each_common_run(std::span<const Run> a, std::span<const Run> b, Visit visit) {
    for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
        const Run p = a[i];
        const Run q = b[j];
        const Index end = std::min(p.end, q.end);
        visit(Run{std::min(std::max(p.begin, q.begin), end), end});
        i += p.end == end ? 1 : 0;
        j += q.end == end ? 1 : 0;
    }
}

struct Footprint {
    double cost;
    double weight;
    Index first_run;
    Index last_run; // exclusive
};

class ArcLine {
public:
    enum class Verdict { dissimilar, similar, too_close };

    // It has `positions` to itself while it lives. Unless `weight_is_cost`, a footprint's weight is
    // summed from its runs.
    ArcLine(const TripEdges &edges, bool weight_is_cost, LinePositions &positions, Budget &budget)
        : edges_(edges), weight_is_cost_(weight_is_cost), budget_(budget), positions_(positions) {}
    ArcLine(const ArcLine &) = delete;
    ArcLine &operator=(const ArcLine &) = delete;

    // The run of this arc alone.
    Run place(Arc arc);
    // Adds an arc to the last of `runs` if it lies next to it, or else as a run of its own.
    void append(Arc arc, Array<Run> &runs);

    // Sorts `runs`, and keeps their union.
    Footprint record(std::span<Run> runs, double cost);
    Footprint record(const Route &route);
    // Takes back a record, and all later ones.
    void forget(const Footprint &footprint) { runs_.resize(footprint.first_run); }

    std::span<const Run> runs(const Footprint &footprint) const {
        return {runs_.data() + footprint.first_run, runs_.data() + footprint.last_run};
    }
    bool same_arcs(const Footprint &a, const Footprint &b) const {
        return std::equal(runs(a).begin(), runs(a).end(), runs(b).begin(), runs(b).end());
    }
    // The weight of the line up to a position.
    double offset(Index position) const { return offsets_[position]; }
    // The most by which a footprint's weight is off, beyond `rounding`.
    double weight_error() const {
        return weight_is_cost_ ? 0
                               : offsets_.back() * prefix_sum_error * double(offsets_.size() - 1);
    }
    // Subject to rounding.
    double shared_weight(const Footprint &a, const Footprint &b) const;
    Verdict compare(const Similarity &similarity, const Footprint &a, const Footprint &b) const;

private:
    struct Overlap {
        double weight;
        Index arcs;
    };

    Overlap overlap(const Footprint &a, const Footprint &b) const;

    const TripEdges &edges_;
    bool weight_is_cost_;
    Budget &budget_;
    LinePositions &positions_;
    Array<double> offsets_; // the weight of all before each position
    Array<Run> runs_;
};

// For each route, its highest similarity to another. `positions` is as for ArcLine.
Vector<double> max_similarities(const TripEdges &edges, const Similarity &measure,
                                const Routes &routes, LinePositions &positions, Budget &budget);

} // namespace kdsp
