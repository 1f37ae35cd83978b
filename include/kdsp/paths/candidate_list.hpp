// Footprints by rising cost, to be compared with each other: those of some candidates, or cores.
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

class CandidateList {
public:
    explicit CandidateList(const Candidates &candidates) : candidates_(candidates) {}

    Trip &trip() const { return candidates_.trip(); }

    void add(Index candidate) {
        footprints_.push_back(candidates_.footprint(candidate));
        numbers_.push_back(candidate);
    }
    // Stands for routes that cost no less, weigh no more, and all hold its runs.
    void add_core(const Footprint &core) { footprints_.push_back(core); }

    std::size_t size() const { return footprints_.size(); }
    const Footprint &footprint(std::size_t at) const { return footprints_[at]; }
    double cost(std::size_t at) const { return footprints_[at].cost; }
    Index candidate(std::size_t at) const { return numbers_[at]; }
    // How many cost less than this.
    std::size_t count_under(double limit) const {
        const auto under = [&](const Footprint &footprint) { return footprint.cost < limit; };
        return std::size_t(std::ranges::partition_point(footprints_, under) - footprints_.begin());
    }

    // Of cores: whether some of their routes may be.
    bool dissimilar(std::size_t a, std::size_t b) const {
        const auto verdict =
            trip().line.compare(trip().rules.similarity(), footprints_[a], footprints_[b]);
        if (verdict != ArcLine::Verdict::too_close || numbers_.empty())
            return verdict != ArcLine::Verdict::similar;
        return candidates_.dissimilar(numbers_[a], numbers_[b]);
    }

private:
    const Candidates &candidates_;
    Array<Footprint> footprints_;
    Array<Index> numbers_; // empty for cores
};

} // namespace kdsp
