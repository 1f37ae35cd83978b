// What OpenStreetMap's tags mean to a car, as tables. rules.cpp applies them.
#pragma once

#include "quantities.hpp"

#include <cstdint>
#include <string_view>

namespace importer {

// From the worst on. A *local* way can be used to get somewhere on it, but is no short cut.
enum class Access : std::uint8_t { closed, local, open };

// Which tag a kind of way needs before it is imported.
enum class Needs : std::uint8_t { nothing, any_access, vehicle_access };

struct Kind {
    std::string_view key;
    std::string_view name;
    Needs needs;
    double speed; // km/h where no limit is mapped
    bool can_snap;
    // As osm2pgrouting's profile for cars has them, for --keep-ways. Its speeds would send routes
    // down a city's back streets.
    int tag_id;
    double priority;
    double nominal_speed;
};

// clang-format off
inline constexpr Kind kinds[] = {
    {"highway", "motorway",          Needs::nothing,        110, false, 101, 1.0,  130},
    {"highway", "motorway_link",     Needs::nothing,         60, false, 102, 1.0,  130},
    {"highway", "motorway_junction", Needs::nothing,         60, false, 103, 1.0,  130},
    {"highway", "trunk",             Needs::nothing,         80, true,  104, 1.05, 110},
    {"highway", "trunk_link",        Needs::nothing,         50, true,  105, 1.05, 110},
    {"highway", "primary",           Needs::nothing,         50, true,  106, 1.15,  90},
    {"highway", "primary_link",      Needs::nothing,         40, true,  107, 1.15,  90},
    {"highway", "secondary",         Needs::nothing,         50, true,  108, 1.5,   90},
    {"highway", "secondary_link",    Needs::nothing,         40, true,  109, 1.5,   90},
    {"highway", "tertiary",          Needs::nothing,         40, true,  110, 1.75,  90},
    {"highway", "tertiary_link",     Needs::nothing,         30, true,  111, 1.75,  90},
    {"highway", "unclassified",      Needs::nothing,         30, true,  117, 3,     90},
    {"highway", "residential",       Needs::nothing,         30, true,  112, 2.5,   50},
    {"highway", "road",              Needs::nothing,         30, true,  100, 5,     50},
    {"highway", "service",           Needs::nothing,         15, true,  114, 2.5,   50},
    {"highway", "living_street",     Needs::nothing,         10, true,  113, 3,     20},
    {"highway", "track",             Needs::any_access,      15, true,  115, 5,     15},
    {"highway", "pedestrian",        Needs::vehicle_access,   7, true,  116, 5,      7},
    {"highway", "busway",            Needs::vehicle_access,  30, true,  118, 3,     30},
    {"route",   "ferry",             Needs::vehicle_access,  20, false, 201, 5,     20},
    {"route",   "shuttle_train",     Needs::nothing,         50, false, 202, 5,     50},
};
// A zone's limit does not make a way faster if its kind is no faster than this.
inline constexpr double slow_kind = 15;

// The most specific first. Each can have :forward and :backward, and follow oneway: or restriction:.
inline constexpr std::string_view vehicles[] = {"motorcar", "motor_vehicle", "vehicle"};

// Of a list the best counts. A value that is not here says nothing.
struct AccessValue { std::string_view value; Access access; };
inline constexpr AccessValue access_values[] = {
    {"yes", Access::open}, {"permissive", Access::open}, {"designated", Access::open},
    {"official", Access::open}, {"public", Access::open},

    {"destination", Access::local}, {"customers", Access::local}, {"customer", Access::local},
    {"visitors", Access::local}, {"discouraged", Access::local},

    {"no", Access::closed}, {"private", Access::closed}, {"permit", Access::closed},
    {"restricted", Access::closed}, {"residents", Access::closed}, {"employees", Access::closed},
    {"delivery", Access::closed}, {"goods", Access::closed}, {"hgv", Access::closed},
    {"agricultural", Access::closed}, {"forestry", Access::closed}, {"military", Access::closed},
    {"emergency", Access::closed}, {"emergency_access", Access::closed}, {"police", Access::closed},
    {"psv", Access::closed}, {"bus", Access::closed}, {"taxi", Access::closed},
    {"disabled", Access::closed}, {"license", Access::closed}, {"staff", Access::closed},
};

// Tags that limit a way whatever its access. A closure yields to a tag for one of the vehicles if
// it is `by_sign`.
struct Hindrance { std::string_view key, value; Access access; double speed = 1000; bool by_sign = false; };
inline constexpr Hindrance hindrances[] = {
    {"service", "parking_aisle", Access::local},
    {"service", "driveway", Access::local},
    {"service", "drive-through", Access::local},
    {"service", "emergency_access", Access::closed, 1000, true},
    {"smoothness", "very_bad", Access::open, 20},
    {"smoothness", "horrible", Access::open, 10},
    {"smoothness", "very_horrible", Access::closed},
    {"smoothness", "impassable", Access::closed},
    {"surface", "impassable", Access::closed},
    {"status", "impassable", Access::closed},
    {"impassable", "yes", Access::closed},
};

// A small car. Each key can have :motorcar, :physical, :forward and :backward.
struct Dimension { std::string_view key; double least; bool is_weight = false; };
inline constexpr Dimension dimensions[] = {
    {"maxwidth", 1.7}, {"maxheight", 1.6}, {"maxlength", 3.5}, {"maxweight", 1.2, true},
};

// The barriers that let cars through unless they are locked or their access tags say otherwise.
// Any other needs access tags that do.
inline constexpr std::string_view passable_barriers[] = {
    "no", "entrance", "arch", "sally_port", "height_restrictor", "cattle_grid", "spikes",
    "toll_booth", "border_control", "checkpoint", "gate", "lift_gate", "swing_gate",
    "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate",
};
// So does a kerb of one of these kinds, or of none at a crossing.
inline constexpr std::string_view low_kerbs[] = {"lowered", "flush", "rolled", "no"};
// On these, `access` speaks only of those who fit through.
inline constexpr std::string_view narrow_barriers[] = {
    "stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile", "wicket_gate",
    "cycle_barrier", "motorcycle_barrier", "block",
};

// The first that gives a speed, or names a zone, counts. Each can have :forward and :backward.
inline constexpr std::string_view speed_keys[] = {
    "maxspeed:motorcar", "maxspeed:motor_vehicle", "maxspeed",
    "maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic",
};
// Of a motorway with maxspeed=none.
inline constexpr double unlimited_speed = 130;

// The limit in km/h for a word such as DE:rural. A zone's first line that fits counts.
struct Zone { std::string_view name; double speed; std::string_view countries = {}; };
inline constexpr Zone zones[] = {
    {"walk", 7},
    {"living_street", 7, "AT;DE"}, {"living_street", 15, "DK;NL;NO"}, {"living_street", 20},
    {"bicycle_road", 30}, {"cyclestreet", 30},
    {"urban", 30, "BE-BRU"}, {"urban", 60, "BY;KZ;RU;UZ"}, {"urban", 30 * mph, "GB;UK"}, {"urban", 50},
    {"rural", 70, "BE-BRU;BE-VLG;SE"}, {"rural", 80, "CH;DK;FI;FR;IE;MT;NL;NO"},
    {"rural", 100, "AT;DE;ZA"}, {"rural", 60 * mph, "GB;UK"}, {"rural", 90},
    {"trunk", 110, "CZ;ES;FR;HU;IT"}, {"trunk", 100}, {"motorroad", 100}, {"expressway", 120},
    {"motorway", 110, "BY;NO;RU;SE"}, {"motorway", 120, "BE;CH;ES;FI;IE;PT;ZA"},
    {"motorway", 140, "BG;PL"}, {"motorway", 70 * mph, "GB;UK"}, {"motorway", 130},
    {"nsl_restricted", 30 * mph}, {"nsl_single", 60 * mph}, {"nsl_dual", 70 * mph},
};

// A restriction with one of these holds only at times.
inline constexpr std::string_view time_keys[] = {
    "day_on", "day_off", "hour_on", "hour_off", "date_on", "date_off", "time",
};
// clang-format on

} // namespace importer
