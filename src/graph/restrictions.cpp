#include "kdsp/graph/restrictions.hpp"

#include "kdsp/runtime/host.hpp"

#include <compare>

namespace kdsp {

void Restrictions::add(std::span<const std::int64_t> path, double penalty) {
    const std::size_t first = ids_.size();
    if (first + path.size() >= none / 2)
        throw Failure{KDSP_TOO_LARGE, "the restrictions name more than 2147483646 edges"};
    ids_.resize(first + path.size());
    std::copy(path.begin(), path.end(), ids_.begin() + first);
    entries_.push_back({penalty, Index(first), Index(path.size())});
}

void Restrictions::sort(Budget &budget) {
    budget.sort(entries_.begin(), entries_.end(), [this](const Entry &a, const Entry &b) {
        const std::int64_t *ids = ids_.data();
        const auto order = std::lexicographical_compare_three_way(
            ids + a.first, ids + a.first + a.length, ids + b.first, ids + b.first + b.length);
        return std::is_neq(order) ? std::is_lt(order) : a.penalty < b.penalty;
    });
}

Match Matcher::add_child(Match parent, std::int64_t id) {
    nodes_.push_back({id, 0, parent, no_match, no_match, 0});
    return Match(nodes_.size() - 1);
}

void Matcher::finish(Budget &budget) {
    for (Match match = 1; match < nodes_.size(); ++match) {
        budget.spend();
        ++nodes_[nodes_[match].parent].first_child;
    }
    Index sum = 0;
    for (TrieNode &node : nodes_) {
        budget.spend();
        node.first_child = sum += node.first_child;
    }
    children_.resize(sum);
    for (auto match = Match(nodes_.size()); --match > 0;) {
        budget.spend();
        children_[--nodes_[nodes_[match].parent].first_child] = match;
    }

    // Breadth first, so that a node's suffixes are done before it.
    Array<Match> queue(1);
    for (std::size_t next = 0; next < queue.size(); ++next) {
        const Match parent = queue[next];
        for (const Match match : children(parent)) {
            budget.spend(4);
            TrieNode &node = nodes_[match];
            node.suffix = parent == no_match ? no_match : step(nodes_[parent].suffix, node.id);
            node.open = children(match).empty() ? nodes_[node.suffix].open : match;
            node.penalty += nodes_[node.suffix].penalty;
            queue.push_back(match);
        }
    }
}

std::span<const Match> Matcher::children(Match match) const {
    const std::size_t end =
        match + 1 < nodes_.size() ? nodes_[match + 1].first_child : children_.size();
    return {children_.data() + nodes_[match].first_child, children_.data() + end};
}

Match Matcher::step(Match from, std::int64_t id) const {
    for (;; from = nodes_[from].suffix) {
        const std::span<const Match> all = children(from);
        const auto child = std::partition_point(all.begin(), all.end(),
                                                [&](Match match) { return nodes_[match].id < id; });
        if (child != all.end() && nodes_[*child].id == id)
            return *child;
        if (from == no_match)
            return no_match;
    }
}

} // namespace kdsp
