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

    Matcher() { nodes_.push_back({}); }

    // To build one, add the trie's nodes with each one's children by rising id, then finish it.
    Match add_child(Match parent, std::int64_t id);
    void set_penalty(Match match, double penalty) { nodes_[match].penalty = penalty; }
    void finish(Budget &budget);

    // Goes on by an edge. The match is the longest that some sequence can still continue.
    Outcome advance(Match from, std::int64_t id) const {
        const TrieNode &node = nodes_[step(from, id)];
        return {node.open, node.penalty};
    }
    // Whether some sequence goes on from here. No walk rests at any other match.
    bool is_open(Match match) const { return nodes_[match].open == match; }
    // The longest open match that this one ends with.
    Match shorten(Match match) const { return nodes_[nodes_[match].suffix].open; }

private:
    struct TrieNode {
        std::int64_t id;
        double penalty;
        Match parent;
        Match suffix; // the longest proper one in the trie
        Match open;   // itself, or its longest suffix that has children
        Index first_child;
    };

    std::span<const Match> children(Match match) const;
    Match step(Match from, std::int64_t id) const;

    Array<TrieNode> nodes_;
    Array<Match> children_;
};

} // namespace kdsp
