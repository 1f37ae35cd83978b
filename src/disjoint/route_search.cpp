// A*. Under a limit on cost, a vertex is settled again at a higher price if that is cheaper.
#include "kdsp/disjoint/route_search.hpp"

#include "kdsp/disjoint/look_back.hpp"
#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {

Path::Path(const TripGraph &graph, Vector<Arc> arcs, Things &all, Budget &budget)
    : route(graph, std::move(arcs)), in_order(all.along(route.arcs)), things(in_order) {
    budget.sort_unique(things);
}

std::optional<Path> RouteSearch::find(const Tolls &tolls, Price ceiling) {
    std::optional<Path> found;
    search_with_look_back([&](std::size_t effort) { look_back(tolls, effort); },
                          [&](std::size_t effort) {
                              return search(tolls, ceiling, tolls.empty() ? SIZE_MAX : effort,
                                            found);
                          });
    return found;
}

// Dijkstra's search by exposure alone. It stops when that has not risen for a while.
void RouteSearch::look_back(const Tolls &tolls, std::size_t effort) {
    exposures_.clear(graph_.vertex_count(), barred);
    queue_.clear();
    std::int64_t order = 0;
    const auto reach = [&](Vertex vertex, std::int64_t exposure) {
        budget_.spend();
        if (exposure < exposures_[vertex])
            queue_.push({exposures_.touch(vertex) = exposure, 0, ++order}, vertex);
    };
    for (const Vertex end : graph_.ends())
        reach(end, tolls[things_.of_ending(graph_.site(end).place)].exposure);
    beyond_ = 0;
    for (std::size_t left = effort; !queue_.empty(); --left) {
        const auto [key, vertex] = queue_.pop();
        if (key.exposure > exposures_[vertex]) {
            ++left;
            continue;
        }
        left = key.exposure > std::exchange(beyond_, key.exposure) ? effort : left;
        if (left == 0 || vertex == graph_.start())
            return;
        const std::int64_t before =
            beyond_ + tolls[things_.of_place(graph_.graph().place(vertex))].exposure;
        for (const Link &link : graph_.links(backward, vertex))
            if (link.cost < infinity)
                reach(link.head, before + tolls[graph_.thing_of(backward, link)].exposure);
    }
    beyond_ = barred;
}

bool RouteSearch::search(const Tolls &tolls, Price ceiling, std::size_t effort,
                         std::optional<Path> &found) {
    labels_.clear();
    records_.clear(graph_.vertex_count());
    queue_.clear();
    labels_.push_back({{}, 0, none, graph_.start(), none});
    for (queue_.push({}, 0); !queue_.empty();) {
        const Index number = queue_.pop().item;
        const Label label = labels_[number];
        budget_.spend();
        if (label.vertex == none) {
            found.emplace(graph_.graph(), trace(number), things_, budget_);
            found->paid = label.price.exposure;
            if (found->route.cost <= max_cost_)
                return true;
            found.reset();
            continue;
        }
        Record &record = records_.touch(label.vertex);
        if (label.cost >= record.least_cost)
            continue;
        if (effort-- == 0)
            return false;
        record.least_cost = max_cost_ < infinity ? label.cost : 0;
        expand(tolls, ceiling, number);
    }
    return true;
}

bool RouteSearch::is_useful(const Record &record, const Label &label) const {
    return label.cost < record.least_cost &&
           (record.best == none || label.price < labels_[record.best].price ||
            (max_cost_ < infinity && label.cost < labels_[record.best].cost));
}

void RouteSearch::expand(const Tolls &tolls, Price ceiling, Index number) {
    const Label from = labels_[number];
    const auto add = [&](const Label &label, Price rest) {
        const Price key = label.price + rest;
        if (!(key < ceiling) || label.cost + rest.cost > max_cost_ * (1 + rounding))
            return false;
        queue_.push(key, Index(labels_.size()));
        labels_.push_back(label);
        return true;
    };
    const HubGraph::Site site = graph_.site(from.vertex);
    if (site.is_end)
        add({from.price + tolls[things_.of_ending(site.place)], from.cost, number, none, none}, {});
    if (graph_.stops(site))
        return;
    for (const Link &link : graph_.links(forward, from.vertex)) {
        budget_.spend(2);
        const Record record = records_[link.head];
        if (from.cost + link.cost >= record.least_cost)
            continue;
        const HubGraph::Site head = graph_.site(link.head);
        const Label label{from.price + graph_.price(tolls, forward, link, head),
                          from.cost + link.cost, number, link.head, link.label};
        if (head.to_end < infinity && is_useful(record, label) &&
            add(label, {exposure_from(link.head), head.to_end}) &&
            (record.best == none || label.price < labels_[record.best].price))
            records_.touch(link.head).best = Index(labels_.size() - 1);
    }
}

Vector<Arc> RouteSearch::trace(Index number) const {
    Vector<Arc> arcs;
    for (; number != none; number = labels_[number].parent) {
        budget_.spend();
        if (!Graph::is_filler(labels_[number].arc))
            arcs.push_back(labels_[number].arc);
    }
    std::ranges::reverse(arcs);
    return arcs;
}

} // namespace kdsp
