#include "kdsp/paths/reduced_costs.hpp"

namespace kdsp {

ReducedCosts::ReducedCosts(Trip &trip, double multiplier, const Routes &best)
    : trip_(trip), best_(best), flow_(trip.ellipse, multiplier, trip.k, trip.budget) {
    Ellipse &ellipse = trip.ellipse;
    const double total = total_cost(best);
    const double share =
        trip.rules.similarity().overlap_share(trip.k, ellipse.shortest_cost(), total);
    inflation_ = (1 + multiplier * share) * (1 + bound_slack);
    others_ = flow_.lagrangian_cost() - flow_.unit_price();

    const double dearest = total - double(trip.k - 1) * ellipse.shortest_cost();
    ellipse.cover(std::min(dearest + total * rounding, trip.reach()));
    trip.budget.spend_time(ellipse.size());
    to_end_.resize(ellipse.size());
    std::fill(to_end_.begin(), to_end_.end(), infinity);
    Heap queue;
    queue.push(to_end_[0] = 0, 0);
    while (!queue.empty()) {
        trip.budget.spend_time();
        const auto [distance, node, rank] = queue.pop();
        if (distance > to_end_[node])
            continue;
        const Vertex head = ellipse.vertex(node);
        for (const Link &link : trip.graph.links(backward, head)) {
            trip.budget.spend();
            const Node tail = ellipse.find(link.head);
            if (tail == none)
                continue;
            const double reached =
                distance + price(link.head, {link.cost, head, Graph::arc_of(backward, link)});
            if (reached < to_end_[tail])
                queue.push(to_end_[tail] = reached, tail);
        }
    }
}

} // namespace kdsp
