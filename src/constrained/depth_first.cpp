// The fronts know nothing of the prefix, so their bounds hold but can mislead for ever: the way on
// that they promise may cross the prefix, or no detour may be long enough. Three things learn from
// the prefix itself. Each is tried only once the search below it has cost more.
//
// - The prefix may have walled the end in. Then the search jumps back to where it did so.
// - It may leave the same remainder as one that has failed.
// - The fronts are grown again round the part of it that they cross.
#include "kdsp/constrained/depth_first.hpp"

#include "kdsp/constrained/nogoods.hpp"
#include "kdsp/constrained/remainder.hpp"

#include <cmath>

namespace kdsp {
namespace {

// Finding the least cost above what the overlaps need is a subset-sum problem, and a long route
// has more detours than can be tried. After this many steps it settles for coarse_tie, and after
// many more that starts to double.
constexpr double patience = 1e6;
constexpr double long_patience = 12e6;
constexpr double steps_per_doubling = 0.7e6;

// A look for a wall is not worth starting under this many steps, and sees one junction for so many.
constexpr std::uint64_t least_wall_steps = 64;
constexpr std::uint64_t steps_per_junction = 16;

class DepthFirstSearch {
public:
    DepthFirstSearch(Problem &problem, const Fronts &fronts, double reluctance)
        : problem_(problem), corridor_(problem.corridor()), budget_(problem.budget()),
          whole_fronts_(fronts), reluctance_(reluctance), width_(problem.usage_size()),
          prefix_(corridor_, budget_), usages_(width_), remainder_(corridor_, budget_),
          nogoods_(budget_), began_(budget_.spent()), crossing_sought_(began_), extended_(width_) {}

    void run() {
        for (enter(); !frames_.empty();) {
            budget_.spend_time(width_);
            if (choices_.size() == frames_.back().first_choice) {
                leave();
                continue;
            }
            Choice choice = choices_.back();
            choices_.pop_back();
            if (choice.bound <= problem_.target() && choice.regrowths != regrowths_)
                choice = judge(choice.chain);
            if (choice.bound > problem_.target()) {
                note_bound(choice.bound);
            } else if (!leave_if_walled_in() && !leave_if_known_to_fail()) {
                regrow_if_crossed();
                take(choice.chain);
            }
        }
    }

private:
    struct Choice {
        double bound;
        double shortfall;
        Index chain;
        Index regrowths; // when it was judged
    };
    // One for the prefix, and for each of its beginnings.
    struct Frame {
        std::size_t first_choice;
        std::uint64_t entered;       // in steps
        std::uint64_t remainder = 0; // once it is known
        double bound = infinity;     // as for Nogoods::add, of the choices that are done
    };
    struct Regrowth {
        Index length; // of the prefix that the fronts go round
        Fronts fronts;
    };

    Usage usage() { return Usage(usages_).last(width_); }
    const Fronts &fronts() const {
        return regrown_.empty() ? whole_fronts_ : regrown_.back().fronts;
    }
    std::uint64_t steps_in_frame() const { return budget_.spent() - frames_.back().entered; }
    bool is_due(std::uint64_t waited, std::uint64_t cost) const {
        return double(waited) >= reluctance_ * double(cost);
    }
    void note_bound(double bound) { frames_.back().bound = std::min(frames_.back().bound, bound); }

    void take(Index chain) {
        prefix_.extend(chain);
        usages_.resize(usages_.size() + width_);
        std::copy_n(usage().data() - width_, width_, usage().begin());
        problem_.add_chain(usage(), chain);
        enter();
        if (prefix_.tip() != Corridor::end)
            return;
        if (!problem_.is_too_short(usage())) {
            note_bound(usage()[0]);
            problem_.offer(prefix_.chains(), usage());
        }
        if (const auto steps = double(budget_.spent() - began_); steps > patience) {
            const double doublings = std::max(0.0, steps - long_patience) / steps_per_doubling;
            problem_.tolerate(std::min(coarse_tie * std::exp2(doublings), coarsest_tie));
        }
    }

    // Stacks the chains out of the tip, the most promising on top. Among equals that is the one
    // with the least shortfall, so that detours are taken while there are still many to come.
    void enter() {
        const std::size_t first = choices_.size();
        frames_.push_back({first, budget_.spent()});
        for (const Index chain : corridor_.leaving(prefix_.tip())) {
            budget_.spend();
            if (problem_.is_open(chain) &&
                prefix_.barred_since(corridor_.chain(chain).head) == none)
                choices_.push_back(judge(chain));
        }
        budget_.sort(choices_.begin() + first, choices_.end(), [](auto &a, auto &b) {
            return std::tie(a.bound, a.shortfall, a.chain) >
                   std::tie(b.bound, b.shortfall, b.chain);
        });
    }

    Choice judge(Index chain) {
        std::copy_n(usage().begin(), width_, extended_.begin());
        problem_.add_chain(extended_, chain);
        const Fronts::WayOn way = fronts().best_way_on(corridor_.chain(chain).head, extended_);
        return {way.bound, way.shortfall, chain, regrowths_};
    }

    void leave() {
        const Frame frame = frames_.back();
        if (frame.remainder != 0)
            nogoods_.add(frame.remainder, usage(), frame.bound);
        if (!regrown_.empty() && regrown_.back().length == prefix_.length())
            regrown_.pop_back();
        frames_.pop_back();
        choices_.resize(frame.first_choice);
        if (frames_.empty())
            return;
        note_bound(frame.bound);
        prefix_.shorten();
        usages_.resize(usages_.size() - width_);
    }

    bool leave_if_walled_in() {
        if (frames_.back().remainder != 0 || !is_due(steps_in_frame(), least_wall_steps))
            return false;
        const Index length = remainder_.find_wall(
            prefix_, std::min(steps_in_frame(), 2 * remainder_steps_) / steps_per_junction);
        while (frames_.size() > length) {
            frames_.back().bound = infinity;
            leave();
        }
        return length != none;
    }

    bool leave_if_known_to_fail() {
        if (frames_.back().remainder != 0 || !is_due(steps_in_frame(), remainder_steps_))
            return false;
        const std::uint64_t before = budget_.spent();
        const double room = problem_.target() * (1 + bound_slack) - usage()[0];
        const std::uint64_t remainder = remainder_.find(prefix_, room) ? remainder_.hash() : 0;
        remainder_steps_ = (3 * remainder_steps_ + budget_.spent() - before) / 4;
        if (remainder != 0 && nogoods_.bound(remainder, usage()) <= problem_.target()) {
            frames_.back().remainder = remainder;
            return false;
        }
        // A remainder holds only the ways on that fit the target. No more is known of the others.
        note_bound(std::nextafter(problem_.target(), infinity));
        leave();
        return true;
    }

    // Round the shortest beginning that the best way on crosses, so that they serve for long.
    void regrow_if_crossed() {
        if (frames_.back().remainder == 0 ||
            !is_due(budget_.spent() - crossing_sought_, 2 * fronts().work()))
            return;
        Index length = none;
        fronts().follow(fronts().best_way_on(prefix_.tip(), usage()), [&](Index junction) {
            length = std::min(length, prefix_.barred_since(junction));
        });
        if (length != none && length > (regrown_.empty() ? 0 : regrown_.back().length)) {
            Fronts round(problem_, whole_fronts_.bounds(), prefix_.barred(length));
            round.grow();
            regrown_.push_back({length, std::move(round)});
            ++regrowths_;
        }
        crossing_sought_ = budget_.spent();
    }

    Problem &problem_;
    const Corridor &corridor_;
    Budget &budget_;
    const Fronts &whole_fronts_;
    double reluctance_;
    std::size_t width_;
    Prefix prefix_;
    Vector<double> usages_; // one for each frame
    Array<Frame> frames_;
    Array<Choice> choices_;
    Remainder remainder_;
    std::uint64_t remainder_steps_ = 200; // that finding one has taken of late
    Nogoods nogoods_;
    Vector<Regrowth> regrown_;
    Index regrowths_ = 0;
    std::uint64_t began_;
    std::uint64_t crossing_sought_;
    Vector<double> extended_;
};

} // namespace

void search_depth_first(Problem &problem, const Fronts &fronts, double reluctance) {
    DepthFirstSearch(problem, fronts, reluctance).run();
}

} // namespace kdsp
