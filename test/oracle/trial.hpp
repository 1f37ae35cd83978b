// An answer traced in its case's network, with the checks that need no list of candidates.
#pragma once

#include "judge.hpp"
#include "rules.hpp"

namespace oracle {

struct Trial {
    // Requires that there are routes just when one exists, and that they follow the network.
    Trial(const Case &asked, const Answer &given);
    Trial(const Trial &) = delete;
    Trial &operator=(const Trial &) = delete;

    void claim(bool condition, const char *text) const { require(condition, text, input, answer); }
    void check_validity() const;
    // The routes of an answer on the same network.
    Paths trace(const Answer &other) const;

    const Case &input;
    const Query &query;
    const Answer &answer;
    Network network;
    Rules rules;
    std::vector<int> waypoints; // without those that repeat the one before
    Paths paths;

private:
    void check_failed_leg(const std::vector<double> &cheapest) const;
    Path trace(const Route &route) const;
};

} // namespace oracle
