#include "kdsp/constrained/remainder.hpp"

#include "kdsp/graph/blocks.hpp"
#include "kdsp/runtime/hashed.hpp"

namespace kdsp {

// A way on from an earlier tip would leave it by a chain to a junction that leads to the end.
Index Remainder::find_wall(const Prefix &prefix, std::size_t effort) {
    labels_[Corridor::end].stamp = ++stamp_;
    junctions_.clear();
    junctions_.push_back(Corridor::end);
    Index length = 0;
    for (std::size_t next = 0; next < junctions_.size(); ++next) {
        if (next == effort)
            return none;
        for (const Index number : corridor_.entering(junctions_[next])) {
            budget_.spend();
            const Index tail = corridor_.chain(number).tail;
            if (tail == prefix.tip())
                return none;
            if (const Index since = prefix.barred_since(tail); since != none)
                length = std::max(length, since + 1);
            else if (std::exchange(labels_[tail].stamp, stamp_) != stamp_)
                junctions_.push_back(tail);
        }
    }
    return std::min(length, prefix.length());
}

bool Remainder::find(const Prefix &prefix, double room) {
    ++stamp_;
    search_from_tip(prefix, room);
    if (labels_[Corridor::end].stamp != stamp_)
        return false;
    search_from_end(room);
    const auto ends_of = [this](Index number) {
        const Corridor::Chain &chain = corridor_.chain(number);
        return Ends{labels_[chain.tail].number, labels_[chain.head].number};
    };
    drop_dead_ends(chains_, ends_of, {0, labels_[Corridor::end].number}, reached_, budget_);
    return true;
}

std::uint64_t Remainder::hash() const {
    std::uint64_t sum = 0;
    budget_.spend_time(chains_.size());
    for (const Index number : chains_)
        sum += scramble(number);
    return sum | 1;
}

void Remainder::search_from_tip(const Prefix &prefix, double room) {
    reached_ = 0;
    labels_[prefix.tip()] = {{0, infinity}, reached_++, stamp_};
    for (queue_.push(0, prefix.tip()); !queue_.empty();) {
        const auto [distance, at, rank] = queue_.pop();
        if (distance > labels_[at].distance[forward])
            continue;
        for (const Index number : corridor_.leaving(at)) {
            budget_.spend(2);
            const Corridor::Chain &chain = corridor_.chain(number);
            const double reached = distance + chain.cost;
            if (prefix.barred_since(chain.head) != none ||
                reached + corridor_.junction(chain.head).to_end > room)
                continue;
            Label &next = labels_[chain.head];
            if (next.stamp != stamp_)
                next = {{infinity, infinity}, reached_++, stamp_};
            if (reached < next.distance[forward])
                queue_.push(next.distance[forward] = reached, chain.head);
        }
    }
}

void Remainder::search_from_end(double room) {
    chains_.clear();
    queue_.push(labels_[Corridor::end].distance[backward] = 0, Corridor::end);
    while (!queue_.empty()) {
        const auto [distance, at, rank] = queue_.pop();
        if (distance > labels_[at].distance[backward] || labels_[at].number == 0)
            continue;
        for (const Index number : corridor_.entering(at)) {
            budget_.spend(2);
            const Corridor::Chain &chain = corridor_.chain(number);
            Label &next = labels_[chain.tail];
            const double reached = distance + chain.cost;
            if (next.stamp != stamp_ || next.distance[forward] + reached > room)
                continue;
            chains_.push_back(number);
            if (reached < next.distance[backward])
                queue_.push(next.distance[backward] = reached, chain.tail);
        }
    }
}

} // namespace kdsp
