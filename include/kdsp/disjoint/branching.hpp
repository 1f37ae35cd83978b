// The best set of k routes, by branch and bound on whether one of them uses a thing.
#pragma once

#include "kdsp/disjoint/implied.hpp"
#include "kdsp/disjoint/pair_bound.hpp"
#include "kdsp/disjoint/relaxation.hpp"

namespace kdsp {

class Branching {
public:
    Branching(HubTrip &trip, Index k, const ExposureFlow &flow, BestSet &best);

    // No set that is better than the best has a lower price. That holds after any exception too.
    Price bound() const;
    bool is_done() const { return !(bound() < best_.ceiling()); }
    // Works on the part with the lowest bound.
    void step();
    // Frees most of its memory. Then only bound() may be called.
    void drop_routes() { relaxation_.forget(); }

private:
    // A list of them, from the latest back, stands for a part of the search.
    struct Decision {
        Index previous;
        Thing thing;
        RouteSet routes;
        bool books; // or else it bars
    };

    Decisions unfold(Index last) const;
    Index decide(Index last, const Decisions &decisions, Choice choice, bool books);
    const Implied &implied(Thing thing);
    void put_off(Index last, Price bound);
    Vector<Choice> complete(const Decisions &decisions, Paths paths, Price bound);
    const PairBound &pair_bound_for(const Decisions &decisions);
    Vector<Choice> find_choices(const Decisions &decisions, const Relaxed &relaxed, Price &bound);
    bool prefer_risks(Vector<Choice> &choices) const;
    Vector<Choice> sweep(const Decisions &decisions, const Paths &paths, Price relaxed,
                         Price &bound);
    void branch(Index last, Decisions decisions, std::span<const Choice> choices, Price bound);

    HubTrip &trip_;
    Index k_;
    Price flow_price_;
    Vector<Dual> duals_;
    BestSet &best_;
    Relaxation relaxation_;
    Array<Decision> decisions_;
    HashMap<Thing, Implied> implied_;
    std::optional<PairBound> pair_bound_;
    Vector<Thing> allowed_; // that it is for
    double its_ceiling_ = 0;
    PriceQueue parts_;
    Price in_hand_ = no_way; // the bound of the part that is being worked on
};

} // namespace kdsp
