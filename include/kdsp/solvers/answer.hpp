// The chosen routes in the user's terms: in order, measured, and as ids. A KdspAnswer points here.
#pragma once

#include "kdsp/solvers/leg.hpp"

namespace kdsp {

// What a route travels of one arc of the network, in shares of the way along it.
struct Passage {
    Arc arc;
    double from;
    double to;
};

class Answer {
public:
    // No routes, since none were asked for or the trip goes nowhere.
    Answer() = default;
    static Answer without_route(std::int32_t leg) {
        Answer answer;
        answer.failed_leg_ = leg;
        return answer;
    }
    Answer(const TripEdges &edges, Solution solution, const KdspQuery &query, Workspace &workspace,
           Budget &budget);

    KdspAnswer view() const {
        return {routes_.data(), std::int32_t(routes_.size()), status_, gap_, failed_leg_};
    }
    // One for each edge of a route of the view.
    Passage passage(const KdspRoute &route, std::size_t step) const;

private:
    void append(const TripEdges &edges, const Route &route, Budget &budget);

    Array<KdspRoute> routes_;
    Array<std::int64_t> nodes_; // of a cut edge, those at its ends
    Array<std::int64_t> edges_;
    Array<double> costs_;
    Array<Arc> arcs_;
    Array<std::array<double, 2>> shares_; // empty if no edge is cut
    KdspStatus status_ = KDSP_FINISHED;
    double gap_ = 0;
    std::int32_t failed_leg_ = -1;
};

} // namespace kdsp
