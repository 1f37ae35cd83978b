#include "kdsp/topology/parts.hpp"

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/runtime/host.hpp"

#include <bit>

namespace kdsp {
namespace {

bool leads_anywhere(const Line &line, Budget &budget) {
    for (Index point = 1; point < line.count; ++point) {
        budget.spend();
        if (line[point].x != line[0].x || line[point].y != line[0].y || line[point].z < line[0].z ||
            line[point].z > line[0].z)
            return true;
    }
    return false;
}

} // namespace

bool LineParts::add(const KdspLineRow &row, Budget &budget) {
    const std::size_t parts_before = parts_.size();
    std::uint64_t hash = 0;
    const auto mix = [&](double value) {
        hash = scramble(hash ^ std::bit_cast<std::uint64_t>(value));
    };
    for (const KdspLine &given : std::span(row.parts, row.part_count)) {
        const Line line{given, false, forward};
        if (!leads_anywhere(line, budget))
            continue;
        if (line.count > max_edges - point_count_)
            throw Failure{KDSP_TOO_LARGE, "the lines have too many points"};
        parts_.push_back({LineRecord::keep(line, values_), Index(rows_.size()), point_count_});
        point_count_ += line.count;
        mix(line.count);
        for (std::size_t at = 0; at < line.value_count(); ++at) {
            budget.spend();
            mix(line.value(at));
        }
    }
    if (parts_.size() == parts_before)
        return false;
    mix(row.costs[0]);
    mix(row.costs[1]);
    rows_.push_back({row.id, {row.costs[0], row.costs[1]}, hash});
    return true;
}

void LineParts::sort(Budget &budget) {
    const auto rank = [this](const Part &part) {
        return std::tie(rows_[part.row].id, rows_[part.row].hash, part.first_point);
    };
    budget.sort(parts_.begin(), parts_.end(),
                [&](const Part &a, const Part &b) { return rank(a) < rank(b); });
}

} // namespace kdsp
