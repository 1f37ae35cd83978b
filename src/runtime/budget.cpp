#include "kdsp/runtime/budget.hpp"

#include "kdsp/runtime/host.hpp"

#include <limits>

namespace kdsp {
namespace {

constexpr std::uint64_t poll_interval = 4096;

} // namespace

Budget::Budget(double seconds, std::uint64_t steps)
    : start_(Clock::now()), seconds_(seconds), steps_(steps) {
    enforce(std::numeric_limits<double>::infinity());
}

void Budget::enforce(double share) {
    restrict_to({share, any_steps});
}

void Budget::restrict_to(Limits limits) {
    limits_ = limits;
    const double allowed = static_cast<double>(steps_) * limits.share;
    if (steps_ != 0 && allowed < static_cast<double>(limits.steps))
        limits_.steps = static_cast<std::uint64_t>(allowed);
    next_poll_ = 0;
}

void Budget::poll() {
    if (host().should_stop != nullptr && host().should_stop())
        fail_interrupted();
    if (spent_ >= limits_.steps)
        throw OutOfTime{};
    if (seconds_ > 0 &&
        std::chrono::duration<double>(Clock::now() - start_).count() >= seconds_ * limits_.share)
        throw OutOfTime{};
    next_poll_ = std::min(spent_ + poll_interval, limits_.steps);
}

} // namespace kdsp
