// What a way, a node or a relation is to a car, by the tables of profile.hpp.
#pragma once

#include "objects.hpp"
#include "profile.hpp"

#include <array>
#include <optional>
#include <string>

namespace importer {

// Along a way, and against it.
enum Direction : std::uint8_t { forward, backward };
inline constexpr std::array both_directions{forward, backward};

// As osm2pgrouting numbers them.
enum class OneWay : std::int8_t { reversed = -1, unknown, yes, no, reversible };

struct WayRules {
    std::array<float, 2> speed; // km/h
    float duration;             // of a whole crossing, in seconds; or 0
    std::array<Access, 2> access;
    std::uint8_t kind_number;
    OneWay one_way;
    std::array<bool, 2> has_limit; // or else the speed is that of its kind
    bool can_snap;
    bool is_signed_local; // rather than local by what it is
    bool needs_relation;  // a ferry whose own tags say nothing of cars

    const Kind &kind() const { return kinds[kind_number]; }
    // Whether traffic runs that way, whoever may take part in it.
    bool flows(Direction direction) const {
        return one_way != (direction == forward ? OneWay::reversed : OneWay::yes);
    }
};

// Nothing unless it is a road, a ferry or a train for cars. A closed road is one.
std::optional<WayRules> rules_of_way(const Tags &tags);

Access access_at_node(const Tags &tags);

// Nothing unless the relation is a ferry for cars; 0 if it does not say.
std::optional<float> car_ferry_duration(const Tags &tags);

struct TurnRule {
    std::string kind;              // such as no_left_turn
    const char *skipped = nullptr; // or why it bans nothing
};

// Nothing unless it is a restriction.
std::optional<TurnRule> rule_of_relation(const Tags &tags);

} // namespace importer
