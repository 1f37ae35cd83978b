#include "kdsp/disjoint/branching.hpp"

#include "kdsp/disjoint/pair_sweep.hpp"

namespace kdsp {
namespace {

// So many choices are tried before the one that raises the bounds most is taken.
constexpr std::size_t most_trials = 16;

// Those that no decision tells apart from this one.
RouteSet peers_of(Index route, const Decisions &decisions, Index k) {
    RouteSet peers = only(k) - 1;
    for (const Occupancy *occupancy : {&decisions.booked, &decisions.barred})
        for (const Occupancy::Use use : occupancy->uses())
            peers &= (use.users & only(route)) != 0 ? use.users : ~use.users;
    return peers;
}

} // namespace

// For two routes the sweep does better than multipliers, and under restrictions those would be
// charged twice.
Branching::Branching(HubTrip &trip, Index k, const ExposureFlow &flow, BestSet &best)
    : trip_(trip), k_(k), flow_price_(flow.price), duals_(flow.duals), best_(best),
      relaxation_(trip, k, k > 2 && trip.edges.turns() == nullptr ? flow.duals : Vector<Dual>()) {
    constexpr Price below_any_bound{-barred, 0};
    parts_.push(below_any_bound, none);
}

Price Branching::bound() const {
    const Price least = std::min(in_hand_, parts_.empty() ? no_way : parts_.top().key);
    return std::max(flow_price_, Price{least.exposure, least.cost});
}

Decisions Branching::unfold(Index last) const {
    Vector<Occupancy::Use> booked;
    Vector<Occupancy::Use> barred_from;
    for (; last != none; last = decisions_[last].previous)
        (decisions_[last].books ? booked : barred_from)
            .push_back({decisions_[last].thing, decisions_[last].routes});
    Decisions decisions{{std::move(booked), trip_.budget}, {std::move(barred_from), trip_.budget}};
    decisions.booked.add(trip_.things.existing(), existing_route, trip_.budget);
    return decisions;
}

// Among peers, either none uses the thing, or it may as well be this one.
Index Branching::decide(Index last, const Decisions &decisions, Choice choice, bool books) {
    const auto add = [&](Thing thing, RouteSet routes, bool is_booked) {
        trip_.budget.spend();
        if (((is_booked ? decisions.booked : decisions.barred).users(thing) & routes) == routes)
            return;
        decisions_.push_back({last, thing, routes, is_booked});
        last = Index(decisions_.size() - 1);
    };
    if (!books) {
        add(choice.thing, peers_of(choice.route, decisions, k_), false);
        return last;
    }
    for (const Thing thing : implied(choice.thing).used)
        add(thing, only(choice.route), true);
    for (const Thing thing : implied(choice.thing).unused)
        add(thing, only(choice.route), false);
    return last;
}

const Implied &Branching::implied(Thing thing) {
    if (const auto known = implied_.find(thing); known != implied_.end())
        return known->second;
    return implied_[thing] = implied_by(thing, trip_.edges, trip_.things, trip_.budget);
}

// Of equal bounds the latest goes first.
void Branching::put_off(Index last, Price bound) {
    if (bound < best_.ceiling())
        parts_.push({bound.exposure, bound.cost, -std::int64_t{last}}, last);
}

void Branching::step() {
    const PriceQueue::Entry part = parts_.top();
    Price bound = in_hand_ = {part.key.exposure, part.key.cost};
    parts_.pop();
    Decisions decisions = unfold(part.item);
    const Relaxed relaxed = relaxation_.solve(decisions, best_.ceiling());
    if (bound < relaxed.bound && (parts_.empty() || parts_.top().key < relaxed.bound)) {
        put_off(part.item, relaxed.bound);
    } else if (relaxed.bound < no_way) {
        bound = std::max(bound, relaxed.bound);
        const Vector<Choice> choices = find_choices(decisions, relaxed, bound);
        if (bound < best_.ceiling() && !choices.empty())
            branch(part.item, std::move(decisions), choices, bound);
    }
    in_hand_ = no_way;
}

// Makes a set of the relaxed routes, by finding each again with an eye to the others. Returns what
// they still share, since that is the hardest to avoid.
Vector<Choice> Branching::complete(const Decisions &decisions, Paths paths, Price bound) {
    for (Index turn = 1; turn <= k_; ++turn) {
        const Index route = turn % k_;
        Decisions fixed = decisions;
        for (Index other = route == 0 ? 1 : 0; other < turn; ++other)
            fixed.booked.add(paths[other].things, other, trip_.budget);
        Vector<Charge> charges = trip_.charges_for(fixed.booked, route);
        decisions.add_bars(route, charges);
        trip_.charge(charges);
        if (std::optional<Path> path = trip_.search.find(trip_.tolls))
            paths[route] = std::move(*path);
        if (turn + 1 >= k_ && best_.offer(paths).exposure <= bound.exposure)
            return {};
    }
    return relaxation_.unpaid(decisions, paths);
}

// The last one serves again while the routes may share the same.
const PairBound &Branching::pair_bound_for(const Decisions &decisions) {
    Vector<Thing> allowed;
    for (const Occupancy::Use use : decisions.booked.uses())
        if (!trip_.things.is_risk(use.thing) && std::popcount(use.users) > 1)
            allowed.push_back(use.thing);
    if (!pair_bound_ || allowed != allowed_ || its_ceiling_ < best_.ceiling().cost) {
        pair_bound_.emplace(trip_, duals_, allowed, its_ceiling_ = best_.ceiling().cost);
        allowed_ = std::move(allowed);
    }
    return *pair_bound_;
}

// It may raise the bound. With none, the best set is as good as any of this part.
Vector<Choice> Branching::find_choices(const Decisions &decisions, const Relaxed &relaxed,
                                       Price &bound) {
    const Paths paths = relaxation_.paths_of(relaxed);
    best_.offer(paths);
    if (!relaxed.underpaid.empty())
        return relaxed.underpaid;
    Vector<Choice> choices = relaxation_.unpaid(decisions, paths);
    if (choices.empty())
        return choices;
    Vector<Choice> hard;
    if (bound.exposure < best_.price().exposure)
        hard = complete(decisions, paths, bound);
    if (k_ != 2) {
        hard.insert(hard.end(), choices.begin(), choices.end());
        return hard;
    }
    // The sweep knows no risks, and needs a ceiling on the cost.
    if (!hard.empty() || prefer_risks(choices) || relaxed.bound.exposure < best_.price().exposure)
        return hard.empty() ? choices : hard;
    Vector<Choice> missed = sweep(decisions, paths, relaxed.bound, bound);
    return missed.empty() ? choices : missed;
}

// Keeps only the risks, if there are any.
bool Branching::prefer_risks(Vector<Choice> &choices) const {
    const auto is_plain = [this](Choice choice) { return !trip_.things.is_risk(choice.thing); };
    if (std::ranges::all_of(choices, is_plain))
        return false;
    std::erase_if(choices, is_plain);
    return true;
}

// Returns what is to be decided before it can run, or else what its routes share unseen.
Vector<Choice> Branching::sweep(const Decisions &decisions, const Paths &paths, Price relaxed,
                                Price &bound) {
    const std::array charges{relaxation_.charges_for(decisions, 0),
                             relaxation_.charges_for(decisions, 1)};
    Vector<Choice> choices;
    for (const Index route : {0, 1})
        for (const Charge charge : charges[route])
            if (paths[route].uses(charge.thing))
                choices.push_back({route, charge.thing});
    if (!choices.empty())
        return choices;
    const PairBound *pair_bound =
        flow_price_.cost > relaxed.cost ? &pair_bound_for(decisions) : nullptr;
    const SweptPair pair = sweep_pair(
        trip_, {charges, decisions.booked, {paths[0].route.cost, paths[1].route.cost}, pair_bound},
        best_.ceiling().cost);
    bound = std::max(bound, Price{relaxed.exposure, pair.cost});
    if (pair.paths.empty())
        return {};
    best_.offer(pair.paths);
    choices = relaxation_.unpaid(decisions, pair.paths);
    prefer_risks(choices);
    return choices;
}

// A choice of which one side is hopeless is made at once. That settles what every route must pass.
void Branching::branch(Index last, Decisions decisions, std::span<const Choice> choices,
                       Price bound) {
    struct Child {
        Index last;
        Price bound;
    };
    std::array<Child, 2> best{};
    const auto score = [](const std::array<Child, 2> &children) {
        return std::pair(std::min(children[0].bound.exposure, children[1].bound.exposure),
                         children[0].bound + children[1].bound);
    };
    const Index before = last;
    Vector<Thing> tried;
    // From both ends of the list, as from both ends of the trip.
    for (std::size_t at = 0; at < choices.size() && tried.size() < most_trials; ++at) {
        const Choice choice = choices[at % 2 == 0 ? at / 2 : choices.size() - 1 - at / 2];
        const auto is_alike = [&](Thing other) {
            return std::ranges::binary_search(implied(choice.thing).used, other) &&
                   std::ranges::binary_search(implied(other).used, choice.thing);
        };
        if (!decisions.is_open(choice) || std::ranges::any_of(tried, is_alike))
            continue;
        const auto try_child = [&](bool books) {
            const Index next = decide(last, decisions, choice, books);
            return Child{next, relaxation_.solve(unfold(next), best_.ceiling()).bound};
        };
        const Child without = try_child(false);
        if (!(without.bound < no_way)) {
            decisions = unfold(last = decide(last, decisions, choice, true));
            continue;
        }
        tried.push_back(choice.thing);
        if (last != before)
            continue;
        const Child with = try_child(true);
        if (!(with.bound < no_way))
            decisions = unfold(last = without.last);
        else if (tried.size() == 1 || score(best) < score({without, with}))
            best = {without, with};
    }
    if (last != before)
        return put_off(last, bound);
    for (const Child &child : best)
        put_off(child.last, std::max(bound, child.bound));
}

} // namespace kdsp
