// What the searches for disjoint routes minimize, and what they are charged for things.
#pragma once

#include "kdsp/disjoint/things.hpp"

namespace kdsp {

// Compared field by field, since one sum with a huge weight would round the costs away.
struct Price {
    std::int64_t exposure = 0;
    double cost = 0;
    // Of equally good ways, a search takes that with the least sum of these. They look random and
    // are positive. So it finds the same way whatever guides it, and no loop that is for nothing.
    std::int64_t tie = 0;

    Price operator+(const Price &other) const {
        return {exposure + other.exposure, cost + other.cost, tie + other.tie};
    }
    Price operator-(const Price &other) const {
        return {exposure - other.exposure, cost - other.cost, tie - other.tie};
    }
    bool operator<(const Price &other) const {
        return exposure != other.exposure ? exposure < other.exposure
               : cost != other.cost       ? cost < other.cost
                                          : tie < other.tie;
    }
};

// An exposure that no route may take on.
inline constexpr std::int64_t barred = std::int64_t{1} << 50;
inline constexpr Price no_way{barred, 0};
inline constexpr Price least_with_exposure{1, 0};

// The least first.
class PriceQueue {
public:
    struct Entry {
        Price key;
        Index item;
    };

    bool empty() const { return entries_.empty(); }
    void clear() { entries_.clear(); }
    const Entry &top() const { return entries_[0]; }
    void push(Price key, Index item) {
        entries_.push_back({key, item});
        std::push_heap(entries_.begin(), entries_.end(), is_later);
    }
    Entry pop() {
        std::pop_heap(entries_.begin(), entries_.end(), is_later);
        const Entry first = entries_.back();
        entries_.pop_back();
        return first;
    }

private:
    static constexpr auto is_later = [](const Entry &a, const Entry &b) { return b.key < a.key; };

    Array<Entry> entries_;
};

// What a search pays for a thing. A risk is charged on each of its edges.
class Tolls {
public:
    struct Toll {
        std::int64_t exposure;
        double cost;
    };

    Tolls(Things &things, Budget &budget) : things_(things), budget_(budget) { clear(); }

    void clear() {
        tolls_.clear(things_.first_risk());
        is_empty_ = true;
    }
    void charge(Thing thing, std::int64_t exposure, double cost = 0) {
        for (const Thing payer :
             things_.is_risk(thing) ? things_.edges_of(thing) : std::span<const Thing>(&thing, 1)) {
            budget_.spend();
            Toll &toll = tolls_.touch(payer);
            toll = {std::min(barred, toll.exposure + exposure), toll.cost + cost};
            is_empty_ = false;
        }
    }

    bool empty() const { return is_empty_; }
    // Of anything but a risk, or of `none`.
    Price operator[](Thing thing) const {
        return thing == none || is_empty_ ? Price()
                                          : Price{tolls_[thing].exposure, tolls_[thing].cost};
    }

private:
    Things &things_;
    Budget &budget_;
    SparseArray<Toll, 16> tolls_;
    bool is_empty_ = true;
};

} // namespace kdsp
