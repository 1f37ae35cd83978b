#include "kdsp/disjoint/risks.hpp"

#include "kdsp/graph/edge.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {

Index &Risks::slot_of(std::string_view wanted, Budget &budget) {
    for (std::size_t at = std::hash<std::string_view>()(wanted);; ++at) {
        budget.spend(1 + wanted.size() / 16);
        if (Index &slot = slots_[at & (slots_.size() - 1)]; slot == 0 || name(slot - 1) == wanted)
            return slot;
    }
}

void Risks::add(std::string_view risk, std::int64_t edge, Budget &budget) {
    if (rows_.size() == max_edges / 2)
        throw Failure{KDSP_TOO_LARGE, "there are too many rows of risks"};
    if (2 * name_at_.size() >= slots_.size()) {
        slots_ = Array<Index>(std::max<std::size_t>(16, 2 * slots_.size()));
        for (Index known = 0; known < name_at_.size(); ++known)
            slot_of(name(known), budget) = known + 1;
    }
    Index &slot = slot_of(risk, budget);
    if (slot == 0) {
        name_at_.push_back(letters_.size());
        letters_.resize(letters_.size() + risk.size());
        std::ranges::copy(risk, letters_.end() - risk.size());
        letters_.push_back('\0');
        slot = Index(name_at_.size());
    }
    rows_.push_back({edge, slot - 1});
}

void Risks::finish(Budget &budget) {
    slots_ = {};
    list_edges(budget);
    form_groups(budget);
    index_groups(budget);
    rows_ = {};
}

void Risks::list_edges(Budget &budget) {
    budget.sort(rows_.begin(), rows_.end(), [](Row a, Row b) {
        return std::pair(a.number, a.edge) < std::pair(b.number, b.edge);
    });
    for (const Row row : rows_) {
        budget.spend();
        if (row.number == first_edge_.size())
            first_edge_.push_back(Index(edges_.size()));
        else if (row.edge == edges_.back())
            continue;
        edges_.push_back(row.edge);
    }
    first_edge_.push_back(Index(edges_.size()));
}

void Risks::form_groups(Budget &budget) {
    for (Index risk = 0; risk < name_at_.size(); ++risk) {
        budget.spend();
        members_.push_back(risk);
    }
    const auto is_before = [&](Index a, Index b) {
        return std::ranges::lexicographical_compare(edges_of_risk(a), edges_of_risk(b),
                                                    [&](auto one, auto other) {
                                                        budget.spend_time();
                                                        return one < other;
                                                    });
    };
    budget.sort(members_.begin(), members_.end(), is_before);
    for (Index at = 0; at < members_.size(); ++at) {
        if (at == 0 || is_before(members_[at - 1], members_[at]))
            groups_.push_back({at, 0});
        ++groups_.back().count;
    }
}

void Risks::index_groups(Budget &budget) {
    rows_.clear();
    for (Index group = 0; group < group_count(); ++group)
        for (const std::int64_t edge : edges_of(group)) {
            budget.spend();
            rows_.push_back({edge, group});
        }
    budget.sort(rows_.begin(), rows_.end(), [](Row a, Row b) {
        return std::pair(a.edge, a.number) < std::pair(b.edge, b.number);
    });
    for (const Row row : rows_) {
        budget.spend();
        ids_.push_back(row.edge);
        id_groups_.push_back(row.number);
    }
}

std::span<const Index> Risks::groups_of(std::int64_t edge) const {
    const auto [first, last] = std::equal_range(ids_.begin(), ids_.end(), edge);
    return {id_groups_.data() + (first - ids_.begin()), std::size_t(last - first)};
}

} // namespace kdsp
