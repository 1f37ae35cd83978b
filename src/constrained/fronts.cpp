#include "kdsp/constrained/fronts.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

Fronts::Fronts(Problem &problem, const LagrangianBounds &bounds, Barred barred)
    : problem_(problem), corridor_(problem.corridor()), bounds_(bounds), barred_(barred),
      work_(corridor_.size()), width_(problem.usage_size()), format_(width_),
      branches_(corridor_.chain_count()), whole_(width_) {
    const auto scale = [&](double range) {
        return std::isnormal(range) ? double(format_.levels()) / std::abs(range) : 0;
    };
    excess_scale_ = scale(problem.target() - corridor_.junction(Corridor::end).from_start);
    overlap_scale_ = scale(problem.target());
    push(Corridor::end, {none, none}, Vector<double>(width_));
}

double Fronts::grow() {
    Vector<double> usage(width_);
    const std::uint64_t before = problem_.budget().spent() - work_;
    while (queue_.top_key() <= problem_.target()) {
        work_ = problem_.budget().spent() - before;
        const auto [bound, label, rank] = queue_.pop();
        const Index at = label == 0 ? Corridor::end : corridor_.chain(labels_[label].chain).tail;
        if (label != 0) {
            const PackedUsage own = packed_usage(at, usage_of(label));
            if (is_dominated(label, own))
                continue;
            branches_[labels_[label].chain].packed_usages.push_back(own);
            branches_[labels_[label].chain].labels.push_back(label);
        }
        if (at == corridor_.start()) {
            // A walk with a cycle is dominated by the same without, so this path is simple.
            Vector<Index> chains;
            for (Index rest = label; rest != 0; rest = labels_[rest].rest)
                chains.push_back(labels_[rest].chain);
            problem_.budget().spend_time(chains.size());
            if (!problem_.offer(chains, usage_of(label)))
                return bound;
        }
        for (const Index chain : corridor_.entering(at)) {
            if (!problem_.is_open(chain) || barred_.contains(corridor_.chain(chain).tail))
                continue;
            std::copy_n(usage_of(label).begin(), width_, usage.begin());
            problem_.add_chain(usage, chain);
            push(corridor_.chain(chain).tail, {chain, label}, usage);
        }
    }
    return infinity;
}

Fronts::WayOn Fronts::best_way_on(Index junction, ConstUsage prefix) const {
    WayOn best{infinity, 0, 0};
    const auto consider = [&](Index label) {
        const ConstUsage usage = usage_of(label);
        const double cost = prefix[0] + usage[0];
        if (cost > std::min(best.bound, problem_.target())) {
            best.bound = std::min(best.bound, cost);
            return;
        }
        for (std::size_t i = 0; i < width_; ++i)
            whole_[i] = prefix[i] + usage[i];
        const double bound = std::max(cost, problem_.needed_cost(whole_));
        if (bound < best.bound && bound <= problem_.target())
            best = {bound, bound - cost, label};
    };
    if (junction == Corridor::end && !labels_.empty())
        consider(0);
    for (const Index chain : corridor_.leaving(junction)) {
        problem_.budget().spend(branches_[chain].labels.size() * width_ / 8);
        std::ranges::for_each(branches_[chain].labels, consider);
    }
    return best;
}

// Cost counts from the least that a path from this junction has, which spreads it over the levels.
PackedUsage Fronts::packed_usage(Index junction, ConstUsage usage) const {
    return format_.pack([&](std::size_t i) {
        return i == 0 ? (usage[0] - corridor_.junction(junction).to_end) * excess_scale_
                      : usage[i] * overlap_scale_;
    });
}

// The members of its own branch have been compared where that chain leads.
bool Fronts::is_dominated(Index label, PackedUsage own) const {
    const ConstUsage usage = usage_of(label);
    const Index junction = corridor_.chain(labels_[label].chain).tail;
    for (const Index chain : corridor_.leaving(junction)) {
        if (chain == labels_[label].chain)
            continue;
        const Branch &branch = branches_[chain];
        const auto found = std::find_if(
            branch.packed_usages.rbegin(), branch.packed_usages.rend(),
            [&](const PackedUsage &other) {
                if (!format_.may_dominate(other, own)) [[likely]]
                    return false;
                const Index member =
                    branch.labels[std::size_t(&other - branch.packed_usages.data())];
                return std::ranges::equal(usage, usage_of(member), std::greater_equal{});
            });
        problem_.budget().spend(1 + std::size_t(found - branch.packed_usages.rbegin()) / 32);
        if (found != branch.packed_usages.rend())
            return true;
    }
    return false;
}

void Fronts::push(Index junction, FrontLabel label, ConstUsage usage) {
    problem_.budget().spend(2);
    problem_.budget().spend_time(width_);
    double bound = bounds_.bound(junction, usage);
    if (bound > problem_.target())
        return;
    bound = std::max(bound, problem_.needed_cost(usage));
    if (bound > problem_.target())
        return;
    if (labels_.size() == none)
        throw Failure{KDSP_OVER_LIMIT, "too many labels"};
    // On equal bounds the newest goes first, which heads for the start.
    queue_.push(bound, Index(labels_.size()), none - Index(labels_.size()));
    labels_.push_back(label);
    for (const double value : usage)
        usages_.push_back(value);
}

} // namespace kdsp
