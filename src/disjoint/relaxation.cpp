#include "kdsp/disjoint/relaxation.hpp"

namespace kdsp {

void Decisions::add_bars(Index route, Vector<Charge> &charges) const {
    for (const Occupancy::Use use : barred.uses())
        if ((use.users & only(route)) != 0)
            charges.push_back({use.thing, kdsp::barred});
}

// What a dual asks of a route beyond its charge for the bookings.
std::int64_t Relaxation::top_up(const Decisions &decisions, Dual dual) const {
    const std::int64_t paid =
        std::popcount(decisions.booked.users(dual.thing)) * trip_.things.weight(dual.thing);
    return std::max<std::int64_t>(0, dual.exposure - paid);
}

Vector<Charge> Relaxation::charges_for(const Decisions &decisions, Index route) const {
    Vector<Charge> charges = trip_.charges_for(decisions.booked, route);
    for (const Dual dual : duals_) {
        trip_.budget.spend();
        if (const std::int64_t more = top_up(decisions, dual);
            more > 0 && decisions.is_open({route, dual.thing}))
            charges.push_back({dual.thing, more});
    }
    const auto is_barred = [&](Thing thing) {
        return (decisions.barred.users(thing) & only(route)) != 0;
    };
    std::erase_if(charges, [&](Charge charge) { return is_barred(charge.thing); });
    decisions.add_bars(route, charges);
    return charges;
}

Index Relaxation::find(std::span<const Charge> charges, Price ceiling) {
    std::uint64_t hash = 0;
    trip_.budget.spend(charges.size());
    for (const Charge charge : charges)
        hash += scramble(scramble(charge.thing) + std::uint64_t(charge.exposure));
    Known &known = known_.try_emplace(hash, Known{none, {}}).first->second;
    if (known.path == none && known.least < ceiling) {
        trip_.charge(charges);
        if (std::optional<Path> path = trip_.search.find(trip_.tolls, ceiling)) {
            paths_.push_back(std::move(*path));
            known.path = Index(paths_.size() - 1);
        }
        known.least = ceiling;
    }
    return known.path != none && price_of(known.path) < ceiling ? known.path : none;
}

// A search would overcharge a thing that it meets twice. So such tolls are left out at first.
Price Relaxation::add_route(const Decisions &decisions, Price ceiling, Relaxed &relaxed) {
    const auto route = Index(relaxed.paths.size());
    const Vector<Charge> all = charges_for(decisions, route);
    const auto is_sure = [&](Charge charge) {
        return charge.exposure == barred || trip_.things.is_met_once(charge.thing);
    };
    const auto note_underpaid = [&](Index path) {
        const std::size_t before = relaxed.underpaid.size();
        for (const Charge charge : all)
            if (!is_sure(charge) && paths_[path].uses(charge.thing))
                relaxed.underpaid.push_back({route, charge.thing});
        return relaxed.underpaid.size() > before;
    };
    Vector<Charge> sure;
    std::ranges::copy_if(all, std::back_inserter(sure), is_sure);
    const Index loose = find(sure, ceiling);
    if (loose == none)
        return no_way;
    const bool is_exact = std::ranges::all_of(
        all, [&](Charge charge) { return is_sure(charge) || !paths_[loose].uses(charge.thing); });
    const Index tight = is_exact ? loose : find(all, ceiling);
    if (tight != none && paths_[tight].paid == paths_[loose].paid) {
        relaxed.paths.push_back(tight);
        return price_of(tight);
    }
    // Every way that pays no more of the sure tolls meets another.
    const Index shown = tight != none && note_underpaid(tight) ? tight : loose;
    if (shown == loose)
        note_underpaid(loose);
    relaxed.paths.push_back(shown);
    return std::min(price_of(loose) + Price{1}, tight != none ? price_of(tight) : ceiling);
}

// The exposure that so many more users of a thing add, beyond what they pay.
std::int64_t Relaxation::surplus(const Decisions &decisions, Dual dual, std::int64_t users) const {
    return trip_.things.weight(dual.thing) * users * (users - 1) / 2 -
           users * top_up(decisions, dual);
}

std::int64_t Relaxation::least_surplus(const Decisions &decisions, Dual dual) const {
    const RouteSet open =
        (only(k_) - 1) & ~decisions.booked.users(dual.thing) & ~decisions.barred.users(dual.thing);
    std::int64_t least = 0;
    trip_.budget.spend(k_);
    for (int users = 1; users <= std::popcount(open); ++users)
        least = std::min(least, surplus(decisions, dual, users));
    return least;
}

Relaxed Relaxation::solve(const Decisions &decisions, Price ceiling) {
    Relaxed relaxed;
    for (const Occupancy::Use use : decisions.barred.uses())
        if ((decisions.booked.users(use.thing) & use.users) != 0)
            return {};
    Price sum{trip_.things.exposure(decisions.booked)};
    for (const Dual dual : duals_)
        sum.exposure += least_surplus(decisions, dual);
    for (Index route = 0; route < k_; ++route) {
        const Price rest{0, (k_ - 1 - route) * trip_.shortest->route.cost};
        const Price room = std::min(no_way, ceiling - sum - rest);
        const Price price = add_route(decisions, room, relaxed);
        if (!(price < room))
            return {};
        sum = sum + price;
    }
    relaxed.bound = sum;
    return relaxed;
}

Paths Relaxation::paths_of(const Relaxed &relaxed) const {
    Paths paths;
    for (const Index path : relaxed.paths)
        paths.push_back(paths_[path]);
    return paths;
}

Vector<Choice> Relaxation::unpaid(const Decisions &decisions, const Paths &paths) const {
    Occupancy all = decisions.booked;
    for (Index route = 0; route < k_; ++route)
        all.add(paths[route].things, route, trip_.budget);
    Vector<Choice> choices;
    HashSet<Thing> seen;
    for (const Dual dual : duals_) {
        seen.insert(dual.thing);
        const RouteSet users = all.users(dual.thing) & ~decisions.booked.users(dual.thing);
        const std::int64_t own = surplus(decisions, dual, std::popcount(users));
        const bool has_too_many =
            users != 0 && surplus(decisions, dual, std::popcount(users) - 1) < own;
        for (Index route = 0; own > least_surplus(decisions, dual) && route < k_; ++route)
            if (decisions.is_open({route, dual.thing}) &&
                ((users & only(route)) != 0) == has_too_many) {
                choices.push_back({route, dual.thing});
                break;
            }
    }
    for (Index route = 0; route < k_; ++route)
        for (const Thing thing : paths[route].in_order) {
            trip_.budget.spend();
            const RouteSet paid = trip_.things.partners(decisions.booked, route, thing) |
                                  trip_.things.new_partners(decisions.booked, route, thing);
            if ((trip_.things.partners(all, route, thing) & ~paid) != 0 &&
                decisions.is_open({route, thing}) && seen.insert(thing).second)
                choices.push_back({route, thing});
        }
    return choices;
}

} // namespace kdsp
