// The beginning of a route through a corridor, as a depth-first search extends and shortens it.
#pragma once

#include "kdsp/search/corridor.hpp"

namespace kdsp {

// The junctions that some first chains of a prefix bar to all that follows them.
class Barred {
public:
    // None.
    Barred() = default;
    Barred(std::span<const Index> since, Index length) : since_(since), length_(length) {}

    bool contains(Index junction) const { return !since_.empty() && since_[junction] <= length_; }

private:
    std::span<const Index> since_;
    Index length_ = 0;
};

class Prefix {
public:
    explicit Prefix(const Corridor &corridor, Budget &budget)
        : corridor_(corridor), budget_(budget), since_(corridor.size(), none) {
        budget.spend(corridor.size() / 32);
        since_[corridor.start()] = 0;
    }

    std::span<const Index> chains() const { return chains_; }
    Index length() const { return Index(chains_.size()); }
    Index tip() const {
        return chains_.empty() ? corridor_.start() : corridor_.chain(chains_.back()).head;
    }

    // The fewest of its chains that bar a junction; `none` if all of them do not.
    Index barred_since(Index junction) const { return since_[junction]; }
    // By so many of its chains. It holds while the prefix has those.
    Barred barred(Index length) const { return {since_, length}; }

    // By a chain from the tip to a junction that is not barred.
    void extend(Index chain) {
        const Index from = tip();
        chains_.push_back(chain);
        bar(tip());
        if (corridor_.has_states())
            for (const Index other : corridor_.leaving(from))
                bar(corridor_.chain(other).head);
    }
    void shorten() {
        for (; !barred_.empty() && since_[barred_.back()] == length(); barred_.pop_back())
            since_[barred_.back()] = none;
        chains_.pop_back();
    }

private:
    void bar(Index junction) {
        budget_.spend_time();
        if (since_[junction] == none) {
            barred_.push_back(junction);
            since_[junction] = length();
        }
    }

    const Corridor &corridor_;
    Budget &budget_;
    Array<Index> chains_;
    Vector<Index> since_;
    Array<Index> barred_; // in that order
};

} // namespace kdsp
