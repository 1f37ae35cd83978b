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

Matcher::Matcher(std::span<const Step> steps, Budget &budget) {
    Array<TrieNode> nodes(steps.size() + 1);
    for (Match match = 1; match < nodes.size(); ++match) {
        budget.spend();
        const auto [id, penalty, parent] = steps[match - 1];
        nodes[match] = {id, penalty, penalty, parent, no_match, no_match, 0};
        ++nodes[parent].first_child;
    }
    Index sum = 0;
    for (TrieNode &node : nodes) {
        budget.spend();
        node.first_child = sum += node.first_child;
    }
    Array<Match> children(sum);
    for (auto match = Match(nodes.size()); --match > 0;) {
        budget.spend();
        children[--nodes[nodes[match].parent].first_child] = match;
    }

    // Breadth first, so that a node's suffixes are done before it.
    const Trie trie{nodes, children};
    Array<Match> queue(1);
    for (std::size_t next = 0; next < queue.size(); ++next) {
        const Match parent = queue[next];
        for (const Match match : trie.of(parent)) {
            budget.spend(4);
            TrieNode &node = nodes[match];
            node.suffix = parent == no_match ? no_match : trie.step(nodes[parent].suffix, node.id);
            node.open = trie.of(match).empty() ? nodes[node.suffix].open : match;
            node.penalty += nodes[node.suffix].penalty;
            queue.push_back(match);
        }
    }
    nodes_ = std::move(nodes);
    children_ = std::move(children);
}

Restrictions Matcher::sequences(Budget &budget) const {
    Restrictions sequences;
    std::array<std::int64_t, KDSP_MAX_RESTRICTION> ids{};
    for (Match match = 1; match < nodes_.size(); ++match) {
        budget.spend();
        if (nodes_[match].own_penalty == 0)
            continue;
        std::size_t length = 0;
        for (Match at = match; at != no_match; at = nodes_[at].parent)
            ids[ids.size() - ++length] = nodes_[at].id;
        budget.spend(length);
        sequences.add(std::span(ids).last(length), nodes_[match].own_penalty);
    }
    return sequences;
}

std::span<const Match> Matcher::Trie::of(Match match) const {
    const std::size_t end =
        match + 1 < nodes.size() ? nodes[match + 1].first_child : children.size();
    return {children.data() + nodes[match].first_child, children.data() + end};
}

Match Matcher::Trie::step(Match from, std::int64_t id) const {
    for (;; from = nodes[from].suffix) {
        const std::span<const Match> all = of(from);
        const auto child = std::partition_point(all.begin(), all.end(),
                                                [&](Match match) { return nodes[match].id < id; });
        if (child != all.end() && nodes[*child].id == id)
            return *child;
        if (from == no_match)
            return no_match;
    }
}

} // namespace kdsp
