#include "kdsp/paths/candidates.hpp"

namespace kdsp {

bool Candidates::has(std::size_t number, double limit) {
    if (number >= size() && !broken_) {
        broken_ = true;
        trip_.ellipse.cover(horizon_);
        while (number >= size()) {
            trip_.budget.spend();
            const double next = next_cost();
            if (next == infinity || next > std::min(limit, trip_.reach()))
                break;
            if (next <= horizon_) {
                step();
            } else {
                horizon_ =
                    std::min({trip_.ellipse.widen(horizon_, next, growth_), limit, trip_.reach()});
                trip_.ellipse.cover(horizon_);
            }
        }
        broken_ = false;
    }
    return number < size() && cost(number) <= limit;
}

bool Candidates::dissimilar(std::size_t a, std::size_t b) const {
    const auto verdict = trip_.line.compare(trip_.rules.similarity(), footprint(a), footprint(b));
    return verdict == ArcLine::Verdict::too_close ? trip_.rules.dissimilar(route(a), route(b))
                                                  : verdict == ArcLine::Verdict::dissimilar;
}

bool Candidates::dissimilar(std::size_t number, const Footprint &footprint,
                            const Route &other) const {
    const auto verdict =
        trip_.line.compare(trip_.rules.similarity(), entries_[number].footprint, footprint);
    return verdict == ArcLine::Verdict::too_close ? trip_.rules.dissimilar(route(number), other)
                                                  : verdict == ArcLine::Verdict::dissimilar;
}

void Candidates::offer(double cost, Index origin) {
    if (!entries_.empty()) {
        if (cost >= trip_.rules.max_cost() * (1 - bound_slack) &&
            trip_.graph.cost_of(trace(origin)) > trip_.rules.max_cost())
            return;
        cost = std::max(cost, entries_.back().footprint.cost); // against rounding
    }
    // Needless loops come in long series, and then checking first saves laying the route out.
    const bool is_checked = entries_.empty() || !defers_checks_ || last_had_loop_;
    if (!entries_.empty() && is_checked && !check(origin))
        return;
    if (table_.size() <= 2 * size()) {
        table_ = Array<Index>(std::max<std::size_t>(64, 4 * table_.size()));
        for (Index number = 0; number < size(); ++number)
            slot_for(entries_[number]) = number + 1;
    }
    runs_.clear();
    lay_out(origin, runs_);
    Candidate entry{trip_.line.record(runs_, cost), origin, 0, is_checked, 1};
    std::uint64_t hash = 0;
    for (const Run run : trip_.line.runs(entry.footprint))
        hash = (std::rotl(hash, 29) ^ (std::uint64_t{run.begin} << 32 | run.end)) *
               0x9e3779b97f4a7c15U;
    entry.hash = Index(hash >> 34);

    Index &slot = slot_for(entry);
    if (slot != 0 && confirm(slot - 1)) {
        trip_.line.forget(entry.footprint);
        return;
    }
    entries_.push_back(entry);
    slot = Index(size());
}

bool Candidates::confirm(std::size_t number) {
    if (entries_[number].is_checked == 0) {
        entries_[number].qualifies = check(entries_[number].origin);
        entries_[number].is_checked = 1;
    }
    return entries_[number].qualifies != 0;
}

bool Candidates::check(Index origin) {
    if (!qualifies(origin))
        return false;
    if (!trip_.rules.allows_loops())
        return true;
    const Vector<Arc> arcs = trace(origin);
    last_had_loop_ = trip_.rules.has_needless_loop(arcs);
    if (last_had_loop_)
        note_loop(origin, arcs);
    return !last_had_loop_;
}

// The slot of the candidate with the same arcs, or else a free one.
Index &Candidates::slot_for(const Candidate &entry) {
    for (std::size_t at = entry.hash;; ++at) {
        trip_.budget.spend();
        Index &slot = table_[at & (table_.size() - 1)];
        if (slot == 0 || (entries_[slot - 1].hash == entry.hash &&
                          trip_.line.same_arcs(footprint(slot - 1), entry.footprint)))
            return slot;
    }
}

} // namespace kdsp
