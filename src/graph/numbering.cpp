#include "kdsp/graph/numbering.hpp"

#include <bit>
#include <numeric>

namespace kdsp {
namespace {

// Ids as unsigned distances from the lowest, which cannot overflow.
struct IdRange {
    std::uint64_t lowest;
    std::uint64_t width;

    std::uint64_t offset(std::int64_t id) const { return std::uint64_t(id) - lowest; }
    std::int64_t id(std::uint64_t offset) const { return std::int64_t(offset + lowest); }
};

IdRange range_of(std::span<const std::int64_t> ids, Budget &budget) {
    std::int64_t lowest = ids[0];
    std::int64_t highest = ids[0];
    for (const std::int64_t id : ids) {
        budget.spend();
        lowest = std::min(lowest, id);
        highest = std::max(highest, id);
    }
    return {std::uint64_t(lowest), std::uint64_t(highest) - std::uint64_t(lowest)};
}

Array<std::int64_t> number_dense(std::span<std::int64_t> ids, IdRange range, Budget &budget) {
    Array<Vertex> ranks(range.width + 1);
    for (const std::int64_t id : ids) {
        budget.spend();
        ranks[range.offset(id)] = 1;
    }
    Array<std::int64_t> distinct;
    distinct.resize(std::min(ranks.size(), ids.size()) + 1);
    Vertex count = 0;
    for (std::size_t offset = 0; offset < ranks.size(); ++offset) {
        budget.spend();
        distinct[count] = range.id(offset);
        count += std::exchange(ranks[offset], count);
    }
    distinct.resize(count);
    distinct.shrink_to_fit();
    for (std::int64_t &id : ids) {
        budget.spend();
        id = ranks[range.offset(id)];
    }
    return distinct;
}

struct Seen {
    std::uint64_t offset;
    Index order; // of first appearance
};

// Replaces each id by its order of first appearance, through an open-addressing hash table.
Array<Seen> collect_distinct(std::span<std::int64_t> ids, IdRange range, Budget &budget) {
    // A seed that the input cannot foresee keeps chosen ids from colliding. It changes no result.
    const auto seed = std::uint64_t(std::chrono::steady_clock::now().time_since_epoch().count());
    Array<Index> table(std::bit_ceil(ids.size() + ids.size() / 4 + 1)); // order + 1; 0 is free
    const std::size_t mask = table.size() - 1;
    const auto home = [&](std::int64_t id) {
        std::uint64_t hash = (std::uint64_t(id) ^ seed) * 0x9e3779b97f4a7c15U;
        hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93U;
        return std::size_t(hash >> 32) & mask;
    };
    Array<Seen> seen;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        budget.spend();
        __builtin_prefetch(&table[home(ids[std::min(i + 16, ids.size() - 1)])]);
        const std::uint64_t offset = range.offset(ids[i]);
        std::size_t slot = home(ids[i]);
        while (table[slot] != 0 && seen[table[slot] - 1].offset != offset)
            slot = (slot + 1) & mask;
        if (table[slot] == 0) {
            seen.push_back({offset, Index(seen.size())});
            table[slot] = Index(seen.size());
        }
        ids[i] = table[slot] - 1;
    }
    return seen;
}

void radix_sort(Array<Seen> &items, std::uint64_t highest, Budget &budget) {
    constexpr int digit_bits = 11;
    Array<Seen> sorted;
    sorted.resize(items.size());
    for (int shift = 0; shift < int(std::bit_width(highest)); shift += digit_bits) {
        std::array<Index, 1U << digit_bits> next{};
        const auto digit = [&](const Seen &item) { return (item.offset >> shift) % next.size(); };
        for (const Seen &item : items) {
            budget.spend_time();
            ++next[digit(item)];
        }
        std::exclusive_scan(next.begin(), next.end(), next.begin(), Index{0});
        for (const Seen &item : items) {
            budget.spend();
            sorted[next[digit(item)]++] = item;
        }
        std::swap(items, sorted);
    }
}

Array<std::int64_t> number_sparse(std::span<std::int64_t> ids, IdRange range, Budget &budget) {
    Array<Seen> seen = collect_distinct(ids, range, budget);
    radix_sort(seen, range.width, budget);
    Array<std::int64_t> distinct(seen.size());
    Array<Vertex> ranks(seen.size());
    for (Vertex rank = 0; rank < seen.size(); ++rank) {
        budget.spend();
        distinct[rank] = range.id(seen[rank].offset);
        ranks[seen[rank].order] = rank;
    }
    for (std::int64_t &id : ids) {
        budget.spend();
        id = ranks[std::size_t(id)];
    }
    return distinct;
}

} // namespace

Array<std::int64_t> number_vertices(std::span<std::int64_t> ids, Budget &budget) {
    if (ids.empty())
        return {};
    const IdRange range = range_of(ids, budget);
    return range.width <= 4 * ids.size() ? number_dense(ids, range, budget)
                                         : number_sparse(ids, range, budget);
}

} // namespace kdsp
