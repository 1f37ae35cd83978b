#include "kdsp/lines/pen.hpp"

#include <cmath>

namespace kdsp {
namespace {

bool same_value(double a, double b) {
    return a == b || (std::isnan(a) && std::isnan(b));
}

} // namespace

void Pen::begin(const KdspLine &model) {
    line_ = {KDSP_LINE_SOUND, model.srid, model.has_z, model.has_m, 0, nullptr};
    values_.clear();
}

void Pen::add(Coordinate point) {
    if (line_.count == 0 || last_.x != point.x || last_.y != point.y ||
        (line_.has_z && !same_value(last_.z, point.z)) ||
        (line_.has_m && !same_value(last_.m, point.m)))
        put(point);
}

void Pen::put(Coordinate point) {
    values_.push_back(point.x);
    values_.push_back(point.y);
    if (line_.has_z)
        values_.push_back(point.z);
    if (line_.has_m)
        values_.push_back(point.m);
    last_ = point;
    ++line_.count;
}

KdspLine Pen::finish() {
    if (line_.count == 1)
        put(last_);
    line_.coordinates = values_.data();
    return line_;
}

} // namespace kdsp
