// Sequences of edge ids that are banned or cost extra, and the automaton that finds them in a walk
// (Aho and Corasick, "Efficient String Matching", 1975). One sequence may begin inside another.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

class Restrictions {
public:
    // The penalty is +0 or more, and infinite for a ban.
    void add(std::span<const std::int64_t> path, double penalty);

    Index size() const { return Index(entries_.size()); }
    std::span<const std::int64_t> path(Index number) const {
        return {ids_.data() + entries_[number].first, entries_[number].length};
    }
    double penalty(Index number) const { return entries_[number].penalty; }

    // By path, then by penalty.
    void sort(Budget &budget);

private:
    struct Entry {
        double penalty;
        Index first;
        Index length;
    };

    Array<std::int64_t> ids_;
    Array<Entry> entries_;
};

// How much of a restricted sequence a walk has just travelled: a node of the sequences' trie.
using Match = Index;
inline constexpr Match no_match = 0;

class Matcher {
public:
    struct Outcome {
        Match match;
        double penalty; // of all sequences that have just been completed
    };

    // A node of the trie, other than its root.
    struct Step {
        std::int64_t id;
        double penalty; // of the sequence that ends here, or 0
        Match parent;
    };

    Matcher() = default;
    // In the order in which the sorted sequences first take them. Step n leads to match n + 1.
    Matcher(std::span<const Step> steps, Budget &budget);

    // By path.
    Restrictions sequences(Budget &budget) const;
    Step step_to(Match match) const {
        return {nodes_[match].id, nodes_[match].own_penalty, nodes_[match].parent};
    }
    // By id.
    std::span<const Match> children(Match match) const { return Trie{nodes_, children_}.of(match); }

    // Goes on by an edge. The match is the longest that some sequence can still continue.
    Outcome advance(Match from, std::int64_t id) const {
        const TrieNode &node = nodes_[Trie{nodes_, children_}.step(from, id)];
        return {node.open, node.penalty};
    }
    // Whether some sequence goes on from here. No walk rests at any other match.
    bool is_open(Match match) const { return nodes_[match].open == match; }
    // The longest open match that this one ends with.
    Match shorten(Match match) const { return nodes_[nodes_[match].suffix].open; }

    auto fields() { return std::tie(nodes_, children_); }

private:
    struct TrieNode {
        std::int64_t id;
        double own_penalty;
        double penalty; // with those of its suffixes
        Match parent;
        Match suffix; // the longest proper one in the trie
        Match open;   // itself, or its longest suffix that has children
        Index first_child;
    };
    struct Trie {
        std::span<const TrieNode> nodes;
        std::span<const Match> children;

        std::span<const Match> of(Match match) const;
        Match step(Match from, std::int64_t id) const;
    };

    ConstArray<TrieNode> nodes_;
    ConstArray<Match> children_;
};

} // namespace kdsp
