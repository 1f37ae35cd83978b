// Solves for 2, 3, ... k routes in turn, depth first over the candidates in cost order. Any j
// routes of a valid set cost at least the optimum for j, which bounds both the search and how
// many candidates it needs.
#include "kdsp/solvers/best_set.hpp"

#include "kdsp/solvers/greedy.hpp"

namespace kdsp {
namespace {

using Word = std::uint64_t;
constexpr std::size_t word_bits = 64;

class SetSearch {
public:
    SetSearch(Candidates &candidates, Routes &best)
        : candidates_(candidates), budget_(candidates.trip().budget), best_(best) {}

    void run() {
        const std::size_t k = candidates_.trip().k;
        Routes greedy;
        if (!candidates_.has(0))
            return;
        extend_greedily(candidates_, best_, k);
        greedy = best_;
        optimum_ = {0, candidates_.cost(0)};
        Routes last(greedy.begin(), greedy.begin() + 1);
        for (size_ = 2; size_ <= k; ++size_) {
            bound_ = infinity;
            if (greedy.size() >= size_) {
                found_.assign(greedy.begin(), greedy.begin() + size_);
                bound_ = total_cost(found_);
            }
            std::size_t depth = candidates_.size();
            extend_greedily(candidates_, last, size_, depth);
            if (last.size() == size_ && total_cost(last) < bound_)
                improve(last);
            while (candidates_.has(candidates_.size(), bound_ - optimum_.back())) {
            }
            search();
            if (bound_ == infinity)
                break;
            optimum_.push_back(bound_);
            last = found_;
        }
    }

private:
    struct Cell {
        Word known;
        Word dissimilar;
    };

    void improve(Routes routes) {
        found_ = std::move(routes);
        bound_ = total_cost(found_);
        if (is_better(found_, best_))
            best_ = Routes(found_);
    }

    std::size_t count_below(double cost) const {
        std::size_t lo = 0, hi = candidates_.size();
        while (lo < hi) {
            auto mid = (lo + hi) / 2;
            if (candidates_.cost(mid) < cost)
                lo = mid + 1;
            else
                hi = mid;
        }
        return lo;
    }

    Word filter(std::size_t i, std::size_t w, Word wanted) {
        auto &row = rows_[i];
        const std::size_t at = w - i / word_bits;
        if (row.size() <= at)
            row.resize(at + 1);
        Cell &cell = row[at];
        for (Word open = wanted & ~cell.known; open; open &= open - 1) {
            int b = std::countr_zero(open);
            if (candidates_.dissimilar(i, w * word_bits + b))
                cell.dissimilar |= Word{1} << b;
        }
        cell.known |= wanted;
        return wanted & cell.dissimilar;
    }

    void search() {
        rows_.resize(candidates_.size());
        sets_.assign(size_, {});
        std::size_t n = candidates_.size();
        sets_[0].assign((n + 63) / 64, ~Word{0});
        if (n % 64)
            sets_[0].back() = (Word{1} << (n % 64)) - 1;
        chosen_.resize(size_);
        descend(0, 0, 0);
    }

    void descend(std::size_t depth, std::size_t from, double spent) {
        const std::size_t left = size_ - depth;
        auto &set = sets_[depth];
        for (std::size_t w = from; w < set.size(); ++w) {
            while (set[w]) {
                budget_.spend();
                const std::size_t i = w * 64 + std::countr_zero(set[w]);
                set[w] &= set[w] - 1;
                const double c = candidates_.cost(i);
                const double room = bound_ * (1 - rounding) - spent - c;
                if (std::max(optimum_[left - 1], c * (left - 1)) >= room)
                    return;
                chosen_[depth] = i;
                if (left == 1) {
                    Routes r;
                    for (auto x : chosen_)
                        r.push_back(candidates_.route(x));
                    improve(std::move(r));
                    return;
                }
                auto &next = sets_[depth + 1];
                next.resize(w);
                // the dearest member costs under room - the others
                double others = std::max(optimum_[left - 2], c * (left - 2));
                std::size_t end = count_below(room - others);
                bool any = false;
                for (std::size_t v = w; v < set.size() && v * 64 < end; ++v) {
                    budget_.spend();
                    if (!any && candidates_.cost(v * 64) * (left - 1) >= room)
                        break;
                    Word x = set[v] ? filter(i, v, set[v]) : 0;
                    next.push_back(x);
                    if (x && !any) {
                        any = true;
                        if (left == 2)
                            break;
                        double c2 = candidates_.cost(v * 64 + std::countr_zero(x));
                        end = count_below(room - std::max(others, c2 * (left - 2)));
                    }
                }
                if (any)
                    descend(depth + 1, w, spent + c);
            }
        }
    }

    Candidates &candidates_;
    Budget &budget_;
    Routes &best_;
    Routes found_;
    std::size_t size_ = 0;
    double bound_ = infinity;
    Vector<double> optimum_;
    Vector<Vector<Cell>> rows_;
    Vector<Vector<Word>> sets_;
    Vector<std::size_t> chosen_;
};

} // namespace

bool is_better(const Routes &a, const Routes &b) {
    return a.size() != b.size() ? a.size() > b.size() : total_cost(a) < total_cost(b);
}

void choose_best_set(Candidates &candidates, Routes &best) {
    SetSearch(candidates, best).run();
}

} // namespace kdsp
