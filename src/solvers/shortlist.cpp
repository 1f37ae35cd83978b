#include "kdsp/solvers/shortlist.hpp"

#include "kdsp/paths/pair_table.hpp"
#include "kdsp/runtime/hashed.hpp"

#include <cmath>

namespace kdsp {
namespace {

// Ticks lie along the arc line, at first this many to the shortest path, and then twice as close.
constexpr double first_ticks = 8;
constexpr double most_ticks = 1024;
// What a member may lose to its core, in spacings of the ticks.
constexpr double most_loss = 2;
// Comparing groups pays while they have so many members on average, and are no more than this.
constexpr std::size_t least_members = 3;
constexpr std::size_t most_groups = 8192;

// Candidates that cover the same ticks, and lose little to their core. They are numbered by their
// cheapest members.
class Groups {
public:
    Groups(const Candidates &candidates, double spacing)
        : candidates_(candidates), line_(candidates.trip().line), budget_(candidates.trip().budget),
          spacing_(spacing) {}

    // By rising cost.
    void add(Index member) {
        const Footprint &footprint = candidates_.footprint(member);
        const std::span<const Run> runs = line_.runs(footprint);
        Index &group = latest_.try_emplace(hash_ticks(footprint, 1 / spacing_), none).first->second;
        if (group != none && intersect(cores_[group].runs, runs, common_) >=
                                 footprint.weight - most_loss * spacing_) {
            cores_[group].runs.swap(common_);
            cores_[group].weight = std::max(cores_[group].weight, footprint.weight);
        } else {
            group = Index(cores_.size());
            cores_.push_back({{runs.begin(), runs.end()}, footprint.cost, footprint.weight});
        }
        group_of_.push_back(group);
    }

    std::size_t size() const { return cores_.size(); }
    Index group_of(std::size_t position) const { return group_of_[position]; }

    // Records them on the arc line, one after the other.
    CandidateList record_cores() {
        CandidateList list(candidates_);
        for (Core &core : cores_) {
            Footprint footprint = line_.record(core.runs, core.cost);
            footprint.weight = core.weight;
            list.add_core(footprint);
        }
        return list;
    }

private:
    struct Core {
        Vector<Run> runs;
        double cost;
        double weight;
    };

    // Differences of scrambled counts add up as the ticks do.
    std::uint64_t hash_ticks(const Footprint &footprint, double ticks_per_weight) const {
        const auto ticks_before = [&](Index position) {
            return std::uint64_t(std::min(line_.offset(position) * ticks_per_weight, 0x1p62));
        };
        budget_.spend(1 + line_.runs(footprint).size() / 4);
        std::uint64_t hash = 0;
        for (const Run run : line_.runs(footprint))
            hash += scramble(ticks_before(run.end)) - scramble(ticks_before(run.begin));
        return hash;
    }

    // Returns the weight.
    double intersect(std::span<const Run> a, std::span<const Run> b, Vector<Run> &common) const {
        budget_.spend(1 + (a.size() + b.size()) / 8);
        common.resize(a.size() + b.size());
        std::size_t count = 0;
        for_each_common_run(a, b, [&](Run run) {
            common[count] = run;
            count += run.begin < run.end ? 1 : 0;
        });
        common.resize(count);
        double weight = 0;
        for (const Run run : common)
            weight += line_.offset(run.end) - line_.offset(run.begin);
        return weight;
    }

    const Candidates &candidates_;
    ArcLine &line_;
    Budget &budget_;
    double spacing_;
    HashMap<std::uint64_t, Index> latest_; // by ticks
    Vector<Run> common_;
    Array<Index> group_of_;
    Vector<Core> cores_;
};

// Which cores go with which, themselves included, where the two cost less than `pair_room`.
class Neighbours {
public:
    Neighbours(const CandidateList &cores, double pair_room)
        : cores_(cores), budget_(cores.trip().budget),
          words_((cores.size() + word_bits - 1) / word_bits), bits_(cores.size() * words_) {
        PairTable pairs(cores);
        pairs.refresh();
        for (std::size_t column = 0; column < words_; ++column) {
            const std::size_t first = column * word_bits;
            const std::size_t count = std::min(word_bits, cores.size() - first);
            const std::size_t rows =
                std::min(first + count, cores.count_under(pair_room - cores.cost(first)));
            for (std::size_t row = rows; row-- > 0;)
                for (Word later = pairs.filter(row, column, ~Word{0} >> (word_bits - count),
                                               [&] { return rows; });
                     later != 0; later &= later - 1)
                    join(row, first + std::size_t(std::countr_zero(later)));
            budget_.spend(rows);
        }
        for (std::size_t core = 0; core < cores.size(); ++core)
            if (cores.dissimilar(core, core))
                join(core, core);
    }

    // The least that so many others cost, 1 or 2, which go with this core and each other. It may be
    // taken as infinite from `room` on.
    double cheapest_partners(std::size_t core, std::size_t partners, double room) const {
        double least = infinity;
        const Word *own = &bits_[core * words_];
        for (std::size_t word = 0; word < words_; ++word)
            for (Word bits = own[word]; bits != 0; bits &= bits - 1) {
                const std::size_t second = word * word_bits + std::size_t(std::countr_zero(bits));
                const double cost = cores_.cost(second);
                if (partners == 1)
                    return cost;
                if (2 * cost >= std::min(least, room))
                    return least;
                least = std::min(least, cost + cheapest_common(own, second));
            }
        return least;
    }

private:
    void join(std::size_t a, std::size_t b) {
        bits_[a * words_ + b / word_bits] |= Word{1} << b % word_bits;
        bits_[b * words_ + a / word_bits] |= Word{1} << a % word_bits;
    }

    // From the second's word on.
    double cheapest_common(const Word *own, std::size_t second) const {
        const Word *other = &bits_[second * words_];
        budget_.spend(1 + words_ / 32);
        for (std::size_t word = second / word_bits; word < words_; ++word)
            if (const Word both = own[word] & other[word]; both != 0)
                return cores_.cost(word * word_bits + std::size_t(std::countr_zero(both)));
        return infinity;
    }

    const CandidateList &cores_;
    Budget &budget_;
    std::size_t words_; // in a row
    Array<Word> bits_;
};

} // namespace

Shortlist::Shortlist(const Candidates &candidates, std::size_t count)
    : candidates_(candidates), count_(count), ticks_(first_ticks) {
    candidates.trip().budget.spend_time(candidates.size());
    for (Index candidate = 0; candidate < candidates.size(); ++candidate)
        members_.push_back({candidate, 0});
}

CandidateList Shortlist::list() const {
    CandidateList list(candidates_);
    candidates_.trip().budget.spend_time(size());
    for (const Member &member : members_)
        list.add(member.candidate);
    return list;
}

double Shortlist::total_for(std::size_t size) const {
    Vector<double> totals;
    for (const Member &member : members_)
        totals.push_back(member.least_total);
    candidates_.trip().budget.sort(totals.begin(), totals.end(), std::less{});
    return size < totals.size() ? totals[size] * (1 - 2 * bound_slack) : infinity;
}

bool Shortlist::refine(double total) {
    drop_from(total);
    const double weight = candidates_.footprint(0).weight;
    if (ticks_ > most_ticks || !std::isnormal(ticks_ / weight) || size() == 0 ||
        size() == refused_size_)
        return false;
    Groups groups(candidates_, weight / ticks_);
    const std::size_t most = std::min(most_groups, size() / least_members);
    for (const Member &member : members_)
        if (groups.add(member.candidate); groups.size() > most) {
            refused_size_ = size();
            return false;
        }
    ticks_ *= 2;

    const CandidateList cores = groups.record_cores();
    const double room = total * (1 + bound_slack);
    const Neighbours neighbours(cores, room - double(count_ - 2) * cores.cost(0));
    Vector<double> partners;
    for (std::size_t core = 0; core < cores.size(); ++core)
        partners.push_back(neighbours.cheapest_partners(core, count_ - 1, room - cores.cost(core)));
    candidates_.trip().line.forget(cores.footprint(0));
    for (std::size_t at = 0; at < size(); ++at) {
        Member &member = members_[at];
        member.least_total = std::max(member.least_total, candidates_.cost(member.candidate) +
                                                              partners[groups.group_of(at)]);
    }
    drop_from(total);
    return true;
}

void Shortlist::drop_from(double total) {
    candidates_.trip().budget.spend_time(size());
    std::erase_if(members_, [&](const Member &member) {
        return member.least_total >= total * (1 + bound_slack);
    });
}

} // namespace kdsp
