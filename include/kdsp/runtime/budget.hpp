// Counts work, polls the host for cancellation, and ends a search whose time is up.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>

namespace kdsp {

// Thrown by Budget::spend. Whoever catches it answers with the best routes so far.
struct OutOfTime {};

class Budget {
public:
    // Starts the clock. Zero means no limit. No limit applies before enforce().
    explicit Budget(double seconds = 0, std::uint64_t steps = 0);

    // Every loop whose length depends on the input calls this or spend_time. A step is some 5 to
    // 100 ns.
    void spend(std::size_t steps = 1) {
        spent_ += steps;
        if (spent_ >= next_poll_) [[unlikely]]
            poll();
    }

    // For a pass over what another loop has paid steps for. It polls as spend does, but counts
    // against no limit on steps, which would charge the same work twice.
    void spend_time(std::size_t steps = 1) {
        uncounted_ += steps;
        if (uncounted_ >= poll_interval) [[unlikely]]
            poll();
    }

    // From now on, time is up once this share of the limits has been used.
    void enforce(double share) { restrict_to({share, any_steps}); }

    // Runs `work` for at most so many steps, or so large a share of what is left of the limits.
    // Returns whether it finished. Only the end of the enclosing limits throws.
    template <class Work>
    bool attempt(std::uint64_t steps, Work work) {
        return run_within(
            {limits_.share, std::min(limits_.steps, spent_ + std::min(steps, any_steps - spent_))},
            work);
    }
    template <class Work>
    bool attempt_share(double share, Work work) {
        const double used = std::min(used_share(), limits_.share);
        return run_within({used + share * (limits_.share - used), limits_.steps}, work);
    }

    // Makes an Array at least this long, without going deaf to cancellation.
    template <class Container>
    void grow(Container &items, std::size_t size,
              const std::ranges::range_value_t<Container> &blank = {}) {
        while (items.size() < size) {
            spend_time();
            items.push_back(blank);
        }
    }

    // Sorts without going deaf to cancellation.
    template <class Iterator, class Less>
    void sort(Iterator first, Iterator last, Less less) {
        std::sort(first, last, [&](const auto &a, const auto &b) {
            spend();
            return less(a, b);
        });
    }

    // Sorts a Vector or an Array, and keeps one of each value.
    template <class Container>
    void sort_unique(Container &items) {
        sort(items.begin(), items.end(), std::less{});
        items.resize(std::size_t(std::unique(items.begin(), items.end()) - items.begin()));
    }

    std::uint64_t spent() const { return spent_; }

    static constexpr std::uint64_t any_steps = UINT64_MAX;

private:
    static constexpr std::uint64_t poll_interval = 4096;

    using Clock = std::chrono::steady_clock;
    struct Limits {
        double share;
        std::uint64_t steps;
    };

    template <class Work>
    bool run_within(Limits inner, Work work) {
        const Limits outer = limits_;
        restrict_to(inner);
        bool finished = true;
        try {
            work();
        } catch (const OutOfTime &) {
            finished = false;
        } catch (...) {
            restrict_to(outer);
            throw;
        }
        restrict_to(outer);
        if (!finished)
            poll();
        return finished;
    }

    double used_share() const;
    void poll();
    void restrict_to(Limits limits);

    Clock::time_point start_;
    double seconds_;
    std::uint64_t steps_;
    Limits limits_{};
    std::uint64_t spent_ = 0;
    std::uint64_t next_poll_ = 0;
    std::uint64_t uncounted_ = 0; // by spend_time, since the last poll
};

} // namespace kdsp
