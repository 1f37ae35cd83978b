// A node's half runs along the hard via's as far as some fork. A route that begins with it either
// never touches the via's half again, or last does so beyond the fork. One search bounds both.
#include "kdsp/paths/obstacles.hpp"

namespace kdsp {
namespace {

// Each takes 16 bytes a node.
constexpr std::size_t most_obstacles = 4;

} // namespace

Array<double> Obstacles::learn_from(Node via) {
    const Vector<Node> half = half_of(via);
    const Vector<Index> forks = find_forks(half);
    const Detour::Guide round = search_round(half);
    const auto avoiding = [&](Node node) {
        return std::min(round.beyond,
                        ellipse_.half(side_, node).distance + round.halves[node].distance);
    };
    // By position on the half: the least cost of a route that last touches it further on.
    Vector<double> rejoining(half.size(), infinity);
    budget_.spend_time(half.size());
    for (std::size_t at = half.size() - 1; at > 0; --at)
        rejoining[at - 1] = std::min(rejoining[at], avoiding(half[at]));

    Array<double> bounds(ellipse_.size());
    for (Node node = 0; node < bounds.size(); ++node) {
        budget_.spend();
        bounds[node] = std::min(avoiding(node), rejoining[forks[node]]) * (1 - bound_slack);
    }
    // Bounds put off the repairs that fail. Those that succeed must still be found.
    if (round.halves[via].distance < infinity)
        add_obstacle(half, forks, rejoining);
    return bounds;
}

const Detour::Guide *Obstacles::guide_for(Node via) const {
    const Obstacle *obstacle = obstacle_of(via);
    return obstacle != nullptr ? &obstacle->guide : nullptr;
}

// The longest. A guide serves only the ellipse that it was made in, and must hold as far as the
// frontier. That can rise while the ellipse gains no node, when dead ends are found.
const Obstacles::Obstacle *Obstacles::obstacle_of(Node via) const {
    const auto length = [this](const Obstacle &of) {
        return ellipse_.half(side_, of.tip).distance;
    };
    const Obstacle *best = nullptr;
    for (const Obstacle &obstacle : obstacles_)
        if (obstacle.is_shared.size() == ellipse_.size() && obstacle.is_shared[via] &&
            obstacle.guide.beyond >= ellipse_.frontier() &&
            (best == nullptr || length(obstacle) >= length(*best)))
            best = &obstacle;
    return best;
}

// A longer part of the half explains more of the repair's cost, but fewer vias share it. This takes
// the part with the greatest product of the two, counted from the obstacle that is known.
void Obstacles::add_obstacle(std::span<const Node> half, std::span<const Index> forks,
                             std::span<const double> rejoining) {
    budget_.spend_time(forks.size() + half.size());
    Vector<Index> forking(half.size());
    for (const Index fork : forks)
        ++forking[fork];
    const Obstacle *known = obstacle_of(half.back());
    const double explained =
        known != nullptr ? rejoining[forks[known->tip]] : ellipse_.shortest_cost();
    Index last = none;
    double best = 0;
    std::size_t sharing = forks.size();
    for (Index at = 0; at + 1 < half.size(); sharing -= forking[at++])
        if (const double gain = (rejoining[at] - explained) * double(sharing); gain > best) {
            best = gain;
            last = at;
        }
    if (last == none)
        return;

    Obstacle obstacle{half[last], Vector<bool>(forks.size()), search_round(half.first(last + 1))};
    for (Node node = 0; node < forks.size(); ++node) {
        budget_.spend_time();
        obstacle.is_shared[node] = forks[node] >= last;
    }
    if (obstacles_.size() == most_obstacles)
        obstacles_.erase(obstacles_.begin());
    obstacles_.push_back(std::move(obstacle));
}

// From the root on.
Vector<Node> Obstacles::half_of(Node tip) const {
    Vector<Node> half;
    for (; tip != none; tip = ellipse_.half(side_, tip).parent) {
        budget_.spend_time();
        half.push_back(tip);
    }
    std::reverse(half.begin(), half.end());
    return half;
}

// For each node, the last position on this half that its own half passes.
Vector<Index> Obstacles::find_forks(std::span<const Node> half) const {
    budget_.spend_time(ellipse_.size());
    Vector<Index> forks(ellipse_.size(), none);
    for (Index at = 0; at < half.size(); ++at)
        forks[half[at]] = at;
    for (Node node = 0; node < forks.size(); ++node) {
        budget_.spend_time();
        Node known = node;
        for (; forks[known] == none; known = ellipse_.half(side_, known).parent)
            budget_.spend_time();
        for (Node at = node; at != known; at = ellipse_.half(side_, at).parent)
            forks[at] = forks[known];
    }
    return forks;
}

// A* from the goal towards this side's root. It reaches blocked nodes, but does not pass them.
Detour::Guide Obstacles::search_round(std::span<const Node> blocked) const {
    const Side back = opposite(side_);
    budget_.spend_time(ellipse_.size());
    Detour::Guide guide{Vector<Ellipse::Half>(ellipse_.size(), {infinity, none, none}), infinity};
    Vector<bool> is_taken(ellipse_.size());
    Vector<bool> is_blocked(ellipse_.size());
    for (const Node node : blocked)
        is_blocked[node] = true;
    Heap queue;
    const auto reach = [&](Node node, Ellipse::Half half) {
        guide.halves[node] = half;
        queue.push(half.distance + ellipse_.half(side_, node).distance, node);
    };
    reach(ellipse_.root(back), {0, none, none});
    while (queue.top_key() < guide.beyond) {
        budget_.spend(2);
        const Node node = queue.pop().item;
        const bool is_passed = !is_taken[node] && !is_blocked[node];
        is_taken[node] = true;
        if (!is_passed)
            continue;
        const double distance = guide.halves[node].distance;
        const double lost = std::max(0.0, distance - ellipse_.half(back, node).distance);
        const std::span<const Link> links = ellipse_.graph().links(back, ellipse_.vertex(node));
        budget_.spend(links.size());
        for (const Link &link : links) {
            if (link.cost == infinity)
                continue;
            if (const Node next = ellipse_.find(link.head); next == none)
                guide.beyond = std::min(guide.beyond, ellipse_.frontier() + lost);
            else if (!is_taken[next] && distance + link.cost < guide.halves[next].distance)
                reach(next, {distance + link.cost, node, Graph::arc_of(back, link)});
        }
    }
    return guide;
}

} // namespace kdsp
