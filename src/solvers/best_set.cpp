// Solves for 2, 3, ... k routes in turn, depth first over the candidates in cost order. Any j
// routes of a valid set cost at least the optimum for j. That bounds the search, and no candidate
// above best - optimum(k - 1) is ever made.
#include "kdsp/solvers/best_set.hpp"

#include "kdsp/paths/pair_table.hpp"

namespace kdsp {
namespace {

// The greedy set is the first incumbent, unless it takes more candidates than this.
constexpr std::size_t greedy_depth = 1 << 15;

// A list of paths that took this many steps to make holds some 100 MB.
constexpr std::uint64_t large_listing_steps = 20'000'000;
const int BEY = getenv("BEY") ? atoi(getenv("BEY")) : 2;

using Bits = Vector<Word>;

std::size_t lowest(const Bits &bits, std::size_t word) {
    return word * word_bits + std::size_t(std::countr_zero(bits[word]));
}

class SetSearch {
public:
    SetSearch(Candidates &candidates, NextRoute *next, Incumbent &incumbent)
        : candidates_(candidates), budget_(candidates.trip().budget), k_(candidates.trip().k),
          next_(next), incumbent_(incumbent), pairs_(candidates), known_(k_ + 1) {}

    void run() {
        candidates_.has(0);
        optimum_ = {0, candidates_.cost(0)};
        complete({}, next_ == nullptr ? greedy_depth : k_);
        if (!known_[k_].members.empty() && known_[k_].members.back() == k_ - 1)
            return; // the k cheapest
        note_incumbent();
        for (size_ = 2; size_ <= k_; ++size_) {
            solve_size();
            if (bound() == infinity)
                break;
            optimum_.push_back(bound());
            proven(bound());
        }
    }

private:
    struct Set {
        Vector<Index> members;
        double cost = infinity;
    };

    double bound() const { return known_[size_].cost; }

    // Searches the candidates at hand, doubling them until no more can matter.
    void solve_size() {
        least_dearest_ = 0;
        for (;;) {
            const std::uint64_t before = budget_.spent();
            complete(known_[size_ - 1].members, candidates_.size());
            search();
            const std::size_t seen = candidates_.size();
            const auto limit = [&] { return bound() * (1 - rounding) - optimum_.back(); };
            if (!candidates_.has(seen, limit()))
                return;
            least_dearest_ = candidates_.cost(seen);
            proven(std::min(bound(), least_dearest_ + optimum_.back()));
            if (next_ != nullptr && search_beyond(listing_steps_ + budget_.spent() - before))
                return;
            const std::uint64_t searched = budget_.spent();
            candidates_.has(2 * seen, limit());
            listing_steps_ += budget_.spent() - searched;
        }
    }

    // Searches the sets whose dearest route alone is not listed, for about as long as listing has
    // taken, or to the end once the list is large. Returns whether that leaves no other sets.
    bool search_beyond(std::uint64_t steps) {
        const auto covers_all = [&] { return 2 * least_dearest_ + optimum_[size_ - 2] >= bound(); };
        if (listing_steps_ > large_listing_steps)
            steps = Budget::any_steps;
        else
            steps = covers_all() ? steps * BEY : steps / 4;
        beyond_ = true;
        const bool finished = budget_.attempt(steps, [&] { search(); });
        beyond_ = false;
        return finished && covers_all();
    }

    void proven(double total) {
        if (next_ != nullptr)
            incumbent_.raise_bound(size_, total);
    }

    // The incumbent's cheapest routes bound each size.
    void note_incumbent() {
        Vector<double> costs;
        for (const Route &route : incumbent_.routes())
            costs.push_back(route.cost);
        std::sort(costs.begin(), costs.end());
        double total = 0;
        for (std::size_t size = 1; size <= costs.size(); ++size)
            known_[size].cost = std::min(known_[size].cost, total += costs[size - 1]);
    }

    // Extends a set greedily from the first `depth` candidates, and notes it at each size.
    void complete(Vector<Index> members, std::size_t depth) {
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

    Routes routes_of(const Vector<Index> &members) const {
        Routes routes;
        for (const Index member : members)
            routes.push_back(candidates_.route(member));
        return routes;
    }

    // Completes the chosen routes with an unlisted one that costs less than `room`.
    void finish_beyond(double room) {
        Routes routes = routes_of(chosen_);
        std::optional<Route> found;
        next_->find(routes, least_dearest_, room, found);
        if (!found)
            return;
        routes.push_back(std::move(*found));
        known_[size_].cost = std::min(bound(), total_cost(routes));
        incumbent_.offer(std::move(routes));
    }

    void note(const Vector<Index> &members) {
        double cost = 0;
        for (const Index member : members)
            cost += candidates_.cost(member);
        if (cost >= known_[members.size()].cost)
            return;
        known_[members.size()] = {members, cost};
        if (members.size() >= incumbent_.routes().size())
            incumbent_.offer(routes_of(members));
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
                else if (later == 1 && beyond_)
                    finish_beyond(room);
                else if (const std::size_t next = narrow(number, later, room);
                         next != none && (later < 3 || beyond_ || classes_fit(next, later, room)))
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
    NextRoute *next_; // null if the sets are of candidates alone
    Incumbent &incumbent_;
    PairTable pairs_;
    Vector<Set> known_;        // by size: the cheapest set found
    Vector<double> optimum_;   // by size, for those solved
    std::size_t size_ = 0;     // being solved
    double least_dearest_ = 0; // sets without a member this dear have been searched
    bool beyond_ = false;      // whether the dearest route comes from next_
    std::uint64_t listing_steps_ = 0;
    Vector<Index> chosen_;
    Vector<Bits> open_; // by depth: the candidates that go with all chosen so far
    Bits unclassed_;
    Bits eligible_;
};

} // namespace

void choose_best_set(Candidates &candidates, Incumbent &incumbent) {
    SetSearch(candidates, nullptr, incumbent).run();
}

void prove_best_set(SimplePaths &paths, NextRoute &next, Incumbent &incumbent) {
    SetSearch(paths, &next, incumbent).run();
}

} // namespace kdsp
