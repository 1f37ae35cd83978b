#include "kdsp/runtime/budget.hpp"

#include "kdsp/runtime/host.hpp"

#include <limits>

namespace kdsp {

Budget::Budget(double seconds, std::uint64_t steps)
    : start_(Clock::now()), seconds_(seconds), steps_(steps) {
    enforce(std::numeric_limits<double>::infinity());
}

void Budget::restrict_to(Limits limits) {
    limits_ = limits;
    const double allowed = static_cast<double>(steps_) * limits.share;
    if (steps_ != 0 && allowed < static_cast<double>(limits.steps))
        limits_.steps = static_cast<std::uint64_t>(allowed);
    next_poll_ = std::min(next_poll_, limits_.steps);
}

double Budget::used_share() const {
    const double of_steps = steps_ == 0 ? 0 : double(spent_) / double(steps_);
    if (seconds_ == 0)
        return of_steps;
    return std::max(of_steps,
                    std::chrono::duration<double>(Clock::now() - start_).count() / seconds_);
}

void Budget::poll() {
    uncounted_ = 0;
    if (host().should_stop != nullptr && host().should_stop())
        fail_interrupted();
    if (spent_ >= limits_.steps || used_share() >= limits_.share)
        throw OutOfTime{};
    next_poll_ = std::min(spent_ + poll_interval, limits_.steps);
}

} // namespace kdsp
