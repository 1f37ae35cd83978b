// Successive shortest paths. Each is searched from the end, with the distances from the start as
// the first potentials, so it stays near the routes unless no way is left.
#include "kdsp/search/flow.hpp"

namespace kdsp {

Flow::Flow(Ellipse &ellipse, double multiplier, std::size_t units, Budget &budget)
    : ellipse_(ellipse), graph_(ellipse.graph()), budget_(budget), multiplier_(multiplier),
      labels_(graph_.vertex_count()) {
    ellipse.find_potentials();
    while (sent_ < units && add_unit())
        ++sent_;
}

double Flow::price(const Link &link, Vertex head, int units_before) const {
    return units_before == 0 || link.cost == 0 || !graph_.counts_once(head)
               ? link.cost
               : link.cost * (1 + multiplier_ * units_before);
}

bool Flow::add_unit() {
    stamp_ += 2;
    settled_.clear();
    queue_.clear();
    const Vertex end = ellipse_.end();
    labels_[end] = {0, labels_[end].correction, none, none, stamp_, labels_[end].is_used};
    queue_.push(0, graph_.original(end), 0, end);
    while (!queue_.empty()) {
        budget_.spend_time();
        const Vertex vertex = queue_.pop().vertex;
        if (labels_[vertex].stamp != stamp_)
            continue;
        ++labels_[vertex].stamp;
        if (vertex == ellipse_.start()) {
            augment();
            return true;
        }
        settled_.push_back(vertex);
        relax_around(vertex);
    }
    return false;
}

// A unit may come in along an arc, or in place of one that leaves.
void Flow::relax_around(Vertex vertex) {
    const double distance = labels_[vertex].distance;
    const double own_potential = potential(vertex);
    Index number = 0;
    for (const Side side : {backward, forward}) {
        for (const Link &link : graph_.links(side, vertex)) {
            budget_.spend();
            const int units = units_on(ends_of(side, vertex, link));
            FlowLabel &next = labels_[link.head];
            ++number;
            if (link.cost == infinity || next.stamp > stamp_ || (side == forward && units == 0))
                continue;
            const double cost =
                side == backward ? price(link, vertex, units) : -price(link, link.head, units - 1);
            const double reached =
                distance + std::max(0.0, cost + potential(link.head) - own_potential);
            if (reached < (next.stamp == stamp_ ? next.distance : infinity)) {
                next = {reached, next.correction, vertex, number - 1, stamp_, next.is_used};
                queue_.push(reached, graph_.original(link.head), 0, link.head);
            }
        }
    }
}

void Flow::augment() {
    for (const Vertex vertex : settled_) {
        budget_.spend();
        labels_[vertex].correction += labels_[ellipse_.start()].distance - labels_[vertex].distance;
    }
    for (Vertex at = ellipse_.start(); at != ellipse_.end(); at = labels_[at].parent) {
        budget_.spend();
        const FlowLabel &label = labels_[at];
        const std::size_t degree = graph_.links(backward, label.parent).size();
        const Side side = label.link < degree ? backward : forward;
        const Link &link =
            graph_.links(side, label.parent)[label.link - (side == forward ? degree : 0)];
        const Ends ends = ends_of(side, label.parent, link);
        labels_[ends[0]].is_used = labels_[ends[1]].is_used = true;
        int &units = units_[key_of(ends)];
        const double shared = graph_.counts_once(ends[1]) ? link.cost : 0;
        cost_ += side == backward ? link.cost : -link.cost;
        overlap_ += side == backward ? shared * units++ : -shared * --units;
    }
}

Vector<Arc> Flow::take_path() {
    stamp_ += 2;
    // Walks along the flow. A label's link is now where the walk last stood on that vertex.
    Array<Vertex> vertices;
    Vector<Arc> arcs;
    for (Vertex at = ellipse_.start(); at != ellipse_.end();) {
        FlowLabel &label = labels_[at];
        if (label.stamp == stamp_ && label.link < vertices.size() && vertices[label.link] == at) {
            vertices.resize(label.link); // a cycle, which costs nothing
            arcs.resize(label.link);
        }
        label.stamp = stamp_;
        label.link = Index(vertices.size());
        vertices.push_back(at);
        for (const Link &link : graph_.links(forward, at)) {
            budget_.spend();
            if (link.cost < infinity && units_on({at, link.head}) > 0) {
                --units_[key_of({at, link.head})];
                arcs.push_back(link.label);
                at = link.head;
                break;
            }
        }
    }
    std::erase_if(arcs, Graph::is_filler);
    return arcs;
}

} // namespace kdsp
