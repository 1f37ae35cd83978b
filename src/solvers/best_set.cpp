// Solves for 2, 3, ... k routes in turn, depth first over the candidates in cost order. Any j
// routes of a valid set cost at least the optimum for j. That bounds the search, and no candidate
// above best - optimum(k - 1) is ever made.
#include "kdsp/solvers/best_set.hpp"

#include "kdsp/paths/pair_table.hpp"

namespace kdsp {
namespace {

// The greedy set is the first incumbent, unless it takes more candidates than this.
constexpr std::size_t greedy_depth = 1 << 15;

using Bits = Vector<Word>;

std::size_t lowest(const Bits &bits, std::size_t word) {
    return word * word_bits + std::size_t(std::countr_zero(bits[word]));
}

class SetSearch {
public:
    SetSearch(Candidates &candidates, Routes &best, std::size_t depth)
        : candidates_(candidates), budget_(candidates.trip().budget), k_(candidates.trip().k),
          depth_(depth), best_(best), pairs_(candidates), known_(k_ + 1) {}

    bool run() {
        if (!candidates_.has(0))
            return false;
        optimum_ = {0, candidates_.cost(0)};
        complete({}, true);
        if (!known_[k_].members.empty() && known_[k_].members.back() == k_ - 1)
            return true; // the k cheapest
        for (size_ = 2; size_ <= k_; ++size_) {
            if (!solve_size())
                return false;
            if (bound() == infinity)
                break;
            optimum_.push_back(bound());
        }
        return !candidates_.is_broken();
    }

private:
    struct Set {
        Vector<Index> members;
        double cost = infinity;
    };

    double bound() const { return known_[size_].cost; }

    // Searches the candidates at hand, doubling them until no more can matter.
    bool solve_size() {
        least_dearest_ = 0;
        for (;;) {
            complete(known_[size_ - 1].members, false);
            search();
            const std::size_t seen = candidates_.size();
            const double limit = bound() * (1 - rounding) - optimum_.back();
            if (!candidates_.has(seen, limit))
                return true;
            if (seen >= depth_)
                return false;
            candidates_.has(std::min(2 * seen, depth_), limit);
            least_dearest_ = candidates_.cost(seen);
        }
    }

    // Extends a set greedily, and notes it at each size.
    void complete(Vector<Index> members, bool make_more) {
        const std::size_t depth = make_more ? std::min(depth_, greedy_depth) : candidates_.size();
        for (Index number = 0; members.size() < k_ && number < depth && candidates_.has(number);
             ++number) {
            if (std::all_of(members.begin(), members.end(), [&](Index member) {
                    return member != number && candidates_.dissimilar(member, number);
                })) {
                members.push_back(number);
                note(members);
            }
        }
    }

    void note(const Vector<Index> &members) {
        double cost = 0;
        for (const Index member : members)
            cost += candidates_.cost(member);
        if (cost >= known_[members.size()].cost)
            return;
        known_[members.size()] = {members, cost};
        if (members.size() < best_.size())
            return;
        Routes routes;
        for (const Index member : members)
            routes.push_back(candidates_.route(member));
        if (is_better(routes, best_))
            best_ = std::move(routes);
    }

    void search() {
        pairs_.refresh();
        const std::size_t count = candidates_.size();
        open_.assign(size_, {});
        open_[0].assign(count / word_bits, ~Word{0});
        open_[0].push_back((Word{1} << count % word_bits) - 1);
        chosen_.clear();
        descend(0, 0);
    }

    // The least that `count` more routes cost, if none is cheaper than `each`.
    double least_cost(std::size_t count, double each) const {
        return std::max(optimum_[count], each * double(count));
    }

    // Tries each open candidate from this word on as the next cheapest member. Recurses at most
    // KDSP_MAX_K deep.
    void descend(std::size_t word, double spent) {
        const std::size_t later = size_ - chosen_.size() - 1;
        Bits &open = open_[chosen_.size()];
        for (; word < open.size(); ++word) {
            while (open[word] != 0) {
                budget_.spend();
                const std::size_t number = lowest(open, word);
                open[word] &= open[word] - 1;
                const double cost = candidates_.cost(number);
                const double room = bound() * (1 - rounding) - spent - cost;
                if (least_cost(later, cost) >= room ||
                    (later > 0 && least_cost(later - 1, cost) + least_dearest_ >= room))
                    return;
                chosen_.push_back(Index(number));
                if (later == 0)
                    note(chosen_);
                else if (const std::size_t next = narrow(number, later, room);
                         next != none && (later < 3 || classes_fit(next, later, room)))
                    descend(next, spent + cost);
                chosen_.pop_back();
            }
        }
    }

    // Splits the next depth's candidates, cheapest first, into classes of which a better set can
    // hold only one each. Returns whether `count` of the classes' cheapest still fit in `room`.
    bool classes_fit(std::size_t first, std::size_t count, double room) {
        unclassed_ = open_[chosen_.size()];
        const double pair_room =
            std::min(room - least_cost(count - 2, candidates_.cost(lowest(unclassed_, first))),
                     bound() - optimum_[size_ - 2]);
        for (;; --count) {
            while (first < unclassed_.size() && unclassed_[first] == 0)
                ++first;
            if (first == unclassed_.size())
                return false;
            const double cheapest = candidates_.cost(lowest(unclassed_, first));
            if (cheapest * double(count) >= room)
                return false;
            if (count == 1)
                return true;
            room -= cheapest;
            remove_class(first, pair_room);
        }
    }

    // Takes out candidates of which every two are similar, or together cost `pair_room`.
    void remove_class(std::size_t word, double pair_room) {
        eligible_ = unclassed_;
        for (; word < eligible_.size(); ++word) {
            while (eligible_[word] != 0) {
                budget_.spend(1 + (eligible_.size() - word) / 8);
                const std::size_t number = lowest(eligible_, word);
                eligible_[word] &= eligible_[word] - 1;
                unclassed_[word] &= ~(Word{1} << number % word_bits);
                const double dearest = pair_room - candidates_.cost(number);
                for (std::size_t other = word;
                     other < eligible_.size() && candidates_.cost(other * word_bits) < dearest;
                     ++other)
                    if (eligible_[other] != 0)
                        eligible_[other] &= ~pair_word(number, other);
            }
        }
    }

    // Opens, for the next depth, the candidates that go with this one and may fit in `room`.
    // Returns the first word that has any, or `none`.
    std::size_t narrow(std::size_t number, std::size_t later, double room) {
        const Bits &open = open_[chosen_.size() - 1];
        Bits &next = open_[chosen_.size()];
        next.resize(open.size());
        std::size_t first = none;
        double dearest = room / double(later); // at first, a limit for the cheapest
        std::size_t word = number / word_bits;
        for (; word < open.size(); ++word) {
            if (open[word] != 0 && candidates_.cost(word * word_bits) >= dearest)
                break;
            next[word] = open[word] == 0 ? 0 : open[word] & pair_word(number, word);
            if (next[word] != 0 && first == none) {
                first = word;
                const double cheapest = candidates_.cost(lowest(next, word));
                dearest = later == 1 ? 0
                                     : std::min(room - least_cost(later - 1, cheapest),
                                                bound() - optimum_[size_ - 1]);
            }
        }
        budget_.spend((word - number / word_bits) / 8);
        next.resize(word);
        return first;
    }

    Word pair_word(std::size_t row, std::size_t column) {
        return pairs_.word(row, column, [&] {
            const double limit =
                bound() - optimum_[size_ - 2] - candidates_.cost(column * word_bits);
            return candidates_.count_under(limit);
        });
    }

    Candidates &candidates_;
    Budget &budget_;
    std::size_t k_;
    std::size_t depth_;
    Routes &best_;
    PairTable pairs_;
    Vector<Set> known_;        // by size: the cheapest set found
    Vector<double> optimum_;   // by size, for those solved
    std::size_t size_ = 0;     // being solved
    double least_dearest_ = 0; // sets without a member this dear have been searched
    Vector<Index> chosen_;
    Vector<Bits> open_; // by depth: the candidates that go with all chosen so far
    Bits unclassed_;
    Bits eligible_;
};

} // namespace

bool choose_best_set(Candidates &candidates, Routes &best, std::size_t depth) {
    return SetSearch(candidates, best, depth).run();
}

} // namespace kdsp
