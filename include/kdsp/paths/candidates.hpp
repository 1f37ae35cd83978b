// A stream of distinct routes by rising cost, made on demand. The first is the shortest path.
#pragma once

#include "kdsp/paths/trip.hpp"

namespace kdsp {

// After an exception the candidates made so far can still be read, but no more are made.
class Candidates {
public:
    // `growth` is for Ellipse::widen. A stream that repeats no work at a new horizon can ask for
    // less.
    explicit Candidates(Trip &trip, double growth = Ellipse::usual_growth)
        : trip_(trip), growth_(growth), horizon_(trip.ellipse.shortest_cost()) {}
    virtual ~Candidates() = default;
    Candidates(const Candidates &) = delete;
    Candidates &operator=(const Candidates &) = delete;

    Trip &trip() const { return trip_; }

    // Whether there is a candidate of this number that costs at most `limit`.
    bool has(std::size_t number, double limit = infinity);
    // How many have been made.
    std::size_t size() const { return entries_.size(); }
    bool is_broken() const { return broken_; }

    // Lets it make candidates before it knows that they qualify, for a rule that turns most down
    // more cheaply. That rule must confirm each one that it takes.
    void defer_checks() { defers_checks_ = true; }
    bool confirm(std::size_t number);

    const Footprint &footprint(std::size_t number) const { return entries_[number].footprint; }
    double cost(std::size_t number) const { return footprint(number).cost; }
    Route route(std::size_t number) const { return {trip_.graph, trace(entries_[number].origin)}; }

    bool dissimilar(std::size_t a, std::size_t b) const;
    bool dissimilar(std::size_t number, const Footprint &footprint, const Route &other) const;

protected:
    // A lower bound on the cost of all candidates still to come; infinite if none is.
    virtual double next_cost() const = 0;
    // Works on what next_cost() stands for, which is within the horizon. May call offer().
    virtual void step() = 0;
    // The arcs of the route that was offered with this origin: in order, and as runs in any order.
    virtual Vector<Arc> trace(Index origin) const = 0;
    virtual void lay_out(Index origin, Array<Run> &runs) = 0;
    // Whether that route really is a candidate: the test that is too dear to make in step().
    virtual bool qualifies(Index /*origin*/) { return true; }
    // Hears that it, with these arcs, has a needless loop.
    virtual void note_loop(Index /*origin*/, std::span<const Arc> /*arcs*/) {}

    // The ellipse covers this cost, and searches for candidates look no further.
    double horizon() const { return horizon_; }
    // Adds a candidate, unless it is a repeat, breaks max_stretch, has a needless loop or does not
    // qualify.
    void offer(double cost, Index origin);

private:
    struct Candidate {
        Footprint footprint;
        Index origin;
        Index hash : 30;
        Index is_checked : 1;
        Index qualifies : 1;
    };

    bool check(Index origin);
    Index &slot_for(const Candidate &entry);

    Trip &trip_;
    double growth_;
    double horizon_;
    bool broken_ = false;
    bool defers_checks_ = false;
    bool last_had_loop_ = false;
    Array<Run> runs_;
    Array<Candidate> entries_;
    Array<Index> table_; // open addressing: number + 1, or 0
};

} // namespace kdsp
