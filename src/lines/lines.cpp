#include "kdsp/lines/lines.hpp"

#include "kdsp/runtime/host.hpp"

namespace kdsp {

LineHost::~LineHost() {
    if (host_.release != nullptr)
        host_.release(host_.context);
}

void LineHost::fetch(std::uint64_t handle, KdspLine &line) const {
    if (!host_.fetch(host_.context, handle, &line))
        fail_interrupted();
}

double LineHost::half_turn(std::int32_t srid) const {
    double half_turn = 0;
    if (!host_.find_half_turn(host_.context, srid, &half_turn))
        fail_interrupted();
    return half_turn;
}

LineRecord LineRecord::of(const Line &line, std::size_t first) {
    return {first,
            line.count,
            std::uint32_t(line.srid),
            std::uint32_t(line.fault),
            line.has_z,
            line.has_m,
            line.can_snap,
            line.source,
            false};
}

LineRecord LineRecord::keep(const Line &line, Array<double> &values) {
    const std::size_t first = values.size();
    if (const std::size_t count = line.value_count(); count > 0) {
        values.resize(first + count);
        std::memcpy(&values[first], line.coordinates, count * sizeof(double));
    }
    return of(line, first);
}

Line LineRecord::line(const double *values, const LineHost &host) const {
    Line line{{KdspLineFault(fault), std::int32_t(srid), has_z != 0, has_m != 0, count, nullptr},
              can_snap != 0,
              Side(source)};
    if (is_handle == 0)
        line.coordinates = values + first;
    else
        host.fetch(first, line);
    return line;
}

void Lines::prefetch(Arc arc) const {
    if (const LineRecord record = records_[row_of(arc)]; record.is_handle == 0)
        __builtin_prefetch(values_.data() + record.first);
}

} // namespace kdsp
