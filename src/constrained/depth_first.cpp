#include "kdsp/constrained/depth_first.hpp"

namespace kdsp {
namespace {

// Finding the least cost above what the overlaps need is a subset-sum problem, and a long route
// has more detours than can be tried. After this many steps, it settles for coarse_tie.
constexpr std::uint64_t patience = 1'000'000;

class DepthFirstSearch {
public:
    DepthFirstSearch(Problem &problem, const Fronts &fronts)
        : problem_(problem), corridor_(problem.corridor()), fronts_(fronts),
          width_(problem.usage_size()), on_path_(corridor_.size()), part_(width_), whole_(width_) {}

    void run() {
        const std::uint64_t impatient_from = problem_.budget().spent() + patience;
        usages_.assign(width_, 0);
        expand(corridor_.start());
        while (!choices_.empty()) {
            problem_.budget().spend_time(width_);
            const Choice choice = choices_.back();
            choices_.pop_back();
            if (choice.bound > problem_.target())
                continue;
            for (; path_.size() > choice.depth; path_.pop_back())
                on_path_[corridor_.chain(path_.back()).head] = false;
            path_.push_back(choice.chain);
            usages_.resize((path_.size() + 1) * width_);
            std::copy_n(&usages_[choice.depth * width_], width_, usage().begin());
            problem_.add_chain(usage(), choice.chain);
            const Index head = corridor_.chain(choice.chain).head;
            if (head != Corridor::end)
                expand(head);
            else if (!problem_.offer(path_, usage()))
                back_off(problem_.budget().spent() > impatient_from);
        }
    }

private:
    struct Choice {
        double bound;
        double shortfall; // how much too cheap the best way on is to be valid
        Index chain;
        Index depth;
    };

    Usage usage() { return Usage(usages_).last(width_); }

    void back_off(bool is_impatient) {
        if (is_impatient)
            problem_.tolerate(coarse_tie);
        const std::size_t depth = problem_.legal_prefix(path_);
        while (!choices_.empty() && choices_.back().depth > depth)
            choices_.pop_back();
    }

    // Stacks the chains out of a junction, the most promising on top. Among equals that is the one
    // with the least shortfall, so that detours are taken while there are still many to come.
    void expand(Index junction) {
        on_path_[junction] = true;
        const std::size_t first = choices_.size();
        for (Index chain = corridor_.first_leaving(junction);
             chain < corridor_.first_leaving(junction + 1); ++chain) {
            problem_.budget().spend();
            if (on_path_[corridor_.chain(chain).head])
                continue;
            if (const Choice choice = judge(chain); choice.bound <= problem_.target())
                choices_.push_back(choice);
        }
        problem_.budget().sort(choices_.begin() + first, choices_.end(), [](auto &a, auto &b) {
            return std::tie(a.bound, a.shortfall, a.chain) >
                   std::tie(b.bound, b.shortfall, b.chain);
        });
    }

    Choice judge(Index chain) {
        std::copy_n(usage().begin(), width_, part_.begin());
        problem_.add_chain(part_, chain);
        Choice choice{infinity, 0, chain, Index(path_.size())};
        const std::span<const double> front = fronts_.at(corridor_.chain(chain).head);
        problem_.budget().spend(front.size() / 8);
        for (std::size_t at = 0; at < front.size(); at += width_) {
            if (part_[0] + front[at] > std::min(choice.bound, problem_.target()))
                continue;
            for (std::size_t i = 0; i < width_; ++i)
                whole_[i] = part_[i] + front[at + i];
            const double bound = std::max(whole_[0], problem_.needed_cost(whole_));
            if (bound < choice.bound) {
                choice.bound = bound;
                choice.shortfall = bound - whole_[0];
            }
        }
        return choice;
    }

    Problem &problem_;
    const Corridor &corridor_;
    const Fronts &fronts_;
    std::size_t width_;
    Array<Choice> choices_;
    Array<Index> path_;
    Vector<double> usages_; // before and after each chain of the path
    Array<bool> on_path_;
    Vector<double> part_;
    Vector<double> whole_;
};

} // namespace

void search_depth_first(Problem &problem, const Fronts &fronts) {
    DepthFirstSearch(problem, fronts).run();
}

} // namespace kdsp
