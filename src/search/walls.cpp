#include "kdsp/search/walls.hpp"

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/trip/index_map.hpp"
#include "kdsp/trip/loops.hpp"

#include <optional>

namespace kdsp {
namespace {

// It may read this many links for each unit of effort.
constexpr std::size_t links_per_effort = 400;

class WallSearch {
public:
    WallSearch(const TripGraph &graph, Side side, std::size_t effort, Budget &budget)
        : graph_(graph), side_(side), effort_(effort), budget_(budget),
          goal_(side == forward ? graph.end() : graph.start()) {}

    bool run() {
        const Vertex root = side_ == forward ? graph_.start() : graph_.end();
        bar(root);
        for (enter(root); !frames_.empty();) {
            if (frames_.size() > effort_)
                return false;
            Frame &frame = frames_.back();
            const std::span<const Link> links = graph_.links(side_, frame.vertex);
            budget_.spend();
            for (; barred_.size() > frame.barred; barred_.pop_back())
                is_barred_.erase(barred_.back());
            if (frame.next_link == links.size()) {
                frames_.pop_back();
                continue;
            }
            const Link &link = links[frame.next_link++];
            if (link.cost == infinity || is_barred_.contains(link.head))
                continue;
            bar(link.head);
            for (const Link &other : links) {
                budget_.spend();
                if (bars_other_ways(graph_, side_, other))
                    bar(other.head);
            }
            enter(link.head);
        }
        return true;
    }

    Vector<Vertex> found() const { return {found_.begin(), found_.end()}; }

private:
    struct Frame {
        Vertex vertex;
        Index next_link;
        std::size_t barred; // how many were when it was entered
    };

    void bar(Vertex vertex) {
        if (!is_barred_.insert(vertex).second)
            return;
        barred_.push_back(vertex);
        if (open_flood_ && open_flood_->find(vertex) != nullptr)
            open_flood_.reset();
    }

    void enter(Vertex vertex) {
        found_.insert(vertex);
        if (vertex != goal_ && !is_walled_in())
            frames_.push_back({vertex, 0, barred_.size()});
    }

    // If so, the vertices inside are all that the route can go on by.
    bool is_walled_in() {
        if (open_flood_)
            return false;
        IndexMap seen(effort_ + 1);
        Vector<Vertex> flood{goal_};
        seen[goal_] = 1;
        for (std::size_t next = 0; next < flood.size(); ++next)
            for (const Link &link : graph_.links(opposite(side_), flood[next])) {
                budget_.spend();
                if (link.cost == infinity || seen.find(link.head) != nullptr ||
                    is_barred_.contains(link.head))
                    continue;
                seen[link.head] = 1;
                flood.push_back(link.head);
                if (flood.size() > effort_) {
                    open_flood_ = std::move(seen);
                    return false;
                }
            }
        found_.insert(flood.begin(), flood.end());
        return true;
    }

    const TripGraph &graph_;
    Side side_;
    std::size_t effort_;
    Budget &budget_;
    Vertex goal_;
    Array<Frame> frames_;
    Array<Vertex> barred_; // in that order
    HashSet<Vertex> is_barred_;
    std::optional<IndexMap> open_flood_; // the last that was too large, while none of it is barred
    HashSet<Vertex> found_;
};

} // namespace

Vector<Vertex> enclose_by_walls(const TripGraph &graph, Side side, std::size_t effort,
                                Budget &budget) {
    WallSearch search(graph, side, effort, budget);
    bool is_enclosed = false;
    budget.attempt(links_per_effort * effort, [&] { is_enclosed = search.run(); });
    return is_enclosed ? search.found() : Vector<Vertex>();
}

} // namespace kdsp
