#include "kdsp/solvers/clique_search.hpp"

namespace kdsp {
namespace {

// Colouring costs about as much as the last two levels of the search.
constexpr std::size_t least_colours = 3;

std::size_t lowest(const Vector<Word> &bits, std::size_t word) {
    return word * word_bits + std::size_t(std::countr_zero(bits[word]));
}

} // namespace

void CliqueSearch::run(Goal &goal, std::span<const double> optima, double least_dearest,
                       bool open_last) {
    goal_ = &goal;
    optima_ = optima;
    least_dearest_ = least_dearest;
    open_last_ = open_last;
    pairs_.refresh();
    open_.resize(optima.size());
    open_[0].assign(list_.size() / word_bits, ~Word{0});
    open_[0].push_back((Word{1} << list_.size() % word_bits) - 1);
    chosen_.clear();
    descend(0, 0);
}

// The least that `count` more routes cost, if none is cheaper than `each`.
double CliqueSearch::least_cost(std::size_t count, double each) const {
    return std::max(optima_[count], each * double(count));
}

// The most that any `count` routes of a set under the bound cost.
double CliqueSearch::room_for(std::size_t count) const {
    return goal_->bound() - optima_[optima_.size() - count];
}

// Tries each open candidate from this word on as the next cheapest member.
// NOLINTNEXTLINE(misc-no-recursion): at most KDSP_MAX_K small frames
void CliqueSearch::descend(std::size_t word, double spent) {
    const std::size_t later = optima_.size() - chosen_.size() - 1;
    budget_.spend_time(open_[chosen_.size()].size() / 8);
    Bits &open = open_[chosen_.size()];
    for (; word < open.size(); ++word) {
        while (open[word] != 0) {
            budget_.spend(2);
            const std::size_t number = lowest(open, word);
            open[word] &= open[word] - 1;
            const double cost = list_.cost(number);
            const double room = goal_->bound() * (1 - rounding) - spent - cost;
            if (least_cost(later, cost) >= room ||
                (later > 0 && least_cost(later - 1, cost) + least_dearest_ >= room))
                return;
            chosen_.push_back(list_.candidate(number));
            if (later == (open_last_ ? 1 : 0)) {
                goal_->reach(chosen_, room);
            } else if (const std::size_t next = narrow(number, later, room); next != none) {
                if (later < least_colours || open_last_ || colours_fit(next, later, room))
                    descend(next, spent + cost);
            }
            chosen_.pop_back();
        }
    }
}

// Opens, for the next depth, the candidates that go with this one and may fit in `room`. Returns
// the first word that has any, or `none`.
std::size_t CliqueSearch::narrow(std::size_t number, std::size_t later, double room) {
    const Bits &open = open_[chosen_.size() - 1];
    Bits &next = open_[chosen_.size()];
    next.resize(open.size());
    std::size_t first = none;
    double dearest = room / double(later); // at first, a limit for the cheapest
    std::size_t word = number / word_bits;
    for (; word < open.size(); ++word) {
        if (open[word] != 0 && list_.cost(word * word_bits) >= dearest)
            break;
        next[word] = open[word] == 0 ? 0 : filter(number, word, open[word]);
        if (next[word] != 0 && first == none) {
            first = word;
            const double others = least_cost(later - 1, list_.cost(lowest(next, word)));
            dearest = later == 1 ? 0 : std::min(room - others, room_for(1));
        }
    }
    budget_.spend((word - number / word_bits) / 8);
    next.resize(word);
    return first;
}

// Splits the next depth's candidates, cheapest first, into colours, of which a set under the bound
// can hold only one each. Returns whether the cheapest of `count` colours still fit in `room`.
bool CliqueSearch::colours_fit(std::size_t first, std::size_t count, double room) {
    budget_.spend_time(open_[chosen_.size()].size() / 8);
    uncoloured_ = open_[chosen_.size()];
    const double others = least_cost(count - 2, list_.cost(lowest(uncoloured_, first)));
    const double pair_room = std::min(room - others, room_for(2));
    for (;; --count) {
        while (first < uncoloured_.size() && uncoloured_[first] == 0)
            ++first;
        if (first == uncoloured_.size())
            return false;
        const double cheapest = list_.cost(lowest(uncoloured_, first));
        if (cheapest * double(count) >= room)
            return false;
        if (count == 1)
            return true;
        room -= cheapest;
        remove_colour(first, pair_room);
    }
}

// Takes out candidates of which every two are similar, or together cost `pair_room`.
void CliqueSearch::remove_colour(std::size_t word, double pair_room) {
    eligible_ = uncoloured_;
    for (; word < eligible_.size(); ++word) {
        while (eligible_[word] != 0) {
            budget_.spend(1 + (eligible_.size() - word) / 8);
            const std::size_t number = lowest(eligible_, word);
            eligible_[word] &= eligible_[word] - 1;
            uncoloured_[word] &= ~(Word{1} << number % word_bits);
            const double dearest = pair_room - list_.cost(number);
            for (std::size_t other = word; other < eligible_.size(); ++other) {
                if (eligible_[other] == 0)
                    continue;
                if (list_.cost(other * word_bits) >= dearest)
                    break;
                eligible_[other] &= ~filter(number, other, eligible_[other]);
            }
        }
    }
}

Word CliqueSearch::filter(std::size_t row, std::size_t column, Word wanted) {
    return pairs_.filter(row, column, wanted, [&] {
        return list_.count_under(room_for(2) - list_.cost(column * word_bits));
    });
}

} // namespace kdsp
