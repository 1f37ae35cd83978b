#include "kdsp/solvers/incumbent.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

void Incumbent::offer(Routes routes) {
    if (routes.size() < routes_.size() ||
        (routes.size() == routes_.size() && total_cost(routes) >= total_cost(routes_)))
        return;
    routes_ = std::move(routes);
    report();
}

void Incumbent::raise_bound(std::size_t count, double total) {
    if (total <= bound(count))
        return;
    const double before = bound(routes_.size());
    if (count >= mean_bound_.size())
        mean_bound_.resize(count + 1, mean_bound_.back());
    for (std::size_t more = count; more < mean_bound_.size(); ++more)
        mean_bound_[more] = std::max(mean_bound_[more], total / double(count));
    if (bound(routes_.size()) > before)
        report();
}

double Incumbent::bound(std::size_t count) const {
    return mean_bound_[std::min(count, mean_bound_.size() - 1)] * double(count);
}

double Incumbent::gap() const {
    const double total = total_cost(routes_);
    return total > bound(routes_.size()) ? total / bound(routes_.size()) - 1 : 0;
}

void Incumbent::report() const {
    const double total = total_cost(routes_);
    if (reports_ && host().report_progress != nullptr &&
        host().report_progress(int(routes_.size()), total, std::min(total, bound(routes_.size()))))
        fail_interrupted();
}

} // namespace kdsp
