// The rows of Risks SQL. Risks that have the same edges are one *group*, so that a search deals
// with them at once. Nothing here depends on a network, nor on the order of the rows.
#pragma once

#include "kdsp/graph/graph.hpp"

#include <string_view>

namespace kdsp {

class Risks {
public:
    void add(std::string_view name, std::int64_t edge, Budget &budget);
    void finish(Budget &budget);

    Index group_count() const { return Index(groups_.size()); }
    // Ids, ascending.
    std::span<const std::int64_t> edges_of(Index group) const {
        return edges_of_risk(members_[groups_[group].first]);
    }
    // Numbers, for name().
    std::span<const Index> risks_of(Index group) const {
        return {&members_[groups_[group].first], groups_[group].count};
    }
    const char *name(Index risk) const { return &letters_[name_at_[risk]]; }
    // Ascending.
    std::span<const Index> groups_of(std::int64_t edge) const;
    std::span<const std::int64_t> all_edges() const { return ids_; }

private:
    struct Row {
        std::int64_t edge;
        Index number; // of a risk, or of a group
    };
    struct Group {
        Index first; // among members_
        Index count;
    };

    Index &slot_of(std::string_view name, Budget &budget);
    std::span<const std::int64_t> edges_of_risk(Index risk) const {
        return {edges_.data() + first_edge_[risk], edges_.data() + first_edge_[risk + 1]};
    }
    void list_edges(Budget &budget);
    void form_groups(Budget &budget);
    void index_groups(Budget &budget);

    Array<char> letters_;
    Array<std::size_t> name_at_; // by risk
    Array<Index> slots_;         // a hash table of risks plus one, until it is finished
    Array<Row> rows_;            // likewise

    Array<Index> first_edge_; // by risk, and one more
    Array<std::int64_t> edges_;
    Array<Index> members_; // the risks, by group
    Array<Group> groups_;
    Array<std::int64_t> ids_; // ascending, with a group each
    Array<Index> id_groups_;
};

} // namespace kdsp

struct KdspRisks : kdsp::Risks {};
