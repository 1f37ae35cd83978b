// Branch and bound over the valid sets of one size among a list of candidates, which are the
// cliques of the graph of dissimilar pairs. Like the paper's second pruning technique (Section
// 4.1), it never extends a set that holds a similar pair. The bounds by cost and colouring are
// not in the paper.
#pragma once

#include "kdsp/paths/pair_table.hpp"

namespace kdsp {

class CliqueSearch {
public:
    using Members = Vector<Index>;

    // What to look for, and who hears of it.
    class Goal {
    public:
        // Sets must cost less. It may fall during the search.
        virtual double bound() const = 0;
        // Called with a set under the bound, or with all of one but its dearest member, for which a
        // route must cost less than `room`.
        virtual void reach(const Members &members, double room) = 0;

    protected:
        ~Goal() = default;
    };

    explicit CliqueSearch(const CandidateList &list)
        : list_(list), budget_(list.trip().budget), pairs_(list) {}

    // `optima[j]` is a lower bound for sets of j routes, and the size sought is the first without
    // one. Sets without a route of `least_dearest` or more may be skipped. If `open_last`, the
    // dearest route is not chosen but left to the goal.
    void run(Goal &goal, std::span<const double> optima, double least_dearest, bool open_last);

private:
    using Bits = Vector<Word>;

    double least_cost(std::size_t count, double each) const;
    double room_for(std::size_t count) const;
    void descend(std::size_t word, double spent);
    std::size_t narrow(std::size_t number, std::size_t later, double room);
    bool colours_fit(std::size_t first, std::size_t count, double room);
    void remove_colour(std::size_t word, double pair_room);
    Word filter(std::size_t row, std::size_t column, Word wanted);

    const CandidateList &list_;
    Budget &budget_;
    PairTable pairs_;
    Goal *goal_ = nullptr;
    std::span<const double> optima_;
    double least_dearest_ = 0;
    bool open_last_ = false;
    Members chosen_;
    Vector<Bits> open_; // by depth: the candidates that go with all chosen so far
    Bits uncoloured_;
    Bits eligible_;
};

} // namespace kdsp
