#include "kdsp/graph/edge.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

bool CostSurvey::conclude() const {
    if (total_ > max_total_cost)
        throw Failure{KDSP_COST_OVERFLOW, "the edge costs add up to more than 1e304"};
    return whole_ && total_ * int{KDSP_MAX_K} < whole_limit;
}

} // namespace kdsp
