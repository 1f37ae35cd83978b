#include "rules.hpp"

#include "quantities.hpp"

#include <algorithm>

namespace importer {
namespace {

constexpr std::array<std::string_view, 2> suffixes{"forward", "backward"};

template <class List>
bool is_among(std::string_view value, const List &list) {
    return std::ranges::find(list, value) != std::end(list);
}
bool is_among(std::string_view value, std::initializer_list<std::string_view> list) {
    return is_among<>(value, list);
}

std::optional<Access> access_by(std::string_view text) {
    std::optional<Access> best;
    for (const std::string_view value : values_of(text))
        if (const auto *known = std::ranges::find(access_values, value, &AccessValue::value);
            known != std::end(access_values))
            best = std::max(best.value_or(Access::closed), known->access);
    return best;
}

// The suffix names a direction, or is empty.
std::optional<Access> access_by(const Tags &tags, std::string_view key, std::string_view suffix) {
    const std::optional<Access> own = access_by(tags.of(key, suffix));
    return own ? own : access_by(tags.of(key));
}

std::optional<Access> vehicle_access(const Tags &tags, std::string_view suffix) {
    for (const std::string_view vehicle : vehicles)
        if (const std::optional<Access> access = access_by(tags, vehicle, suffix))
            return access;
    return std::nullopt;
}

std::optional<Access> any_access(const Tags &tags, std::string_view suffix) {
    const std::optional<Access> access = vehicle_access(tags, suffix);
    return access ? access : access_by(tags, "access", suffix);
}

bool fits(const Tags &tags, std::string_view suffix) {
    return std::ranges::all_of(dimensions, [&](const Dimension &dimension) {
        const auto limit = [&](std::string_view ending) {
            return (dimension.is_weight ? tonnes : metres)(tags.of(dimension.key, ending));
        };
        const double legal = limit(suffix).value_or(limit({}).value_or(dimension.least));
        return std::min(legal, limit("physical").value_or(legal)) >= dimension.least;
    });
}

OneWay one_way_by(std::string_view value) {
    return is_among(value, {"yes", "true", "1"})                  ? OneWay::yes
           : is_among(value, {"-1", "reverse"})                   ? OneWay::reversed
           : is_among(value, {"no", "false", "0", "alternating"}) ? OneWay::no
           : value == "reversible"                                ? OneWay::reversible
                                                                  : OneWay::unknown;
}

OneWay one_way_of(const Tags &tags) {
    for (const std::string_view vehicle : vehicles)
        if (const OneWay own = one_way_by(tags.of("oneway", vehicle)); own != OneWay::unknown)
            return own;
    const OneWay general = one_way_by(tags.of("oneway"));
    if (general == OneWay::unknown)
        return tags.of("highway") == "motorway" ||
                       is_among(tags.of("junction"), {"roundabout", "circular"})
                   ? OneWay::yes
                   : general;
    // Cars can be excepted as bicycles often are.
    if (general == OneWay::yes || general == OneWay::reversed)
        for (const std::string_view vehicle : vehicles)
            if (const auto against = access_by(tags.of(vehicle, suffixes[general == OneWay::yes])))
                return against == Access::closed ? general : OneWay::no;
    return general;
}

// Of a number, a word, COUNTRY:word, COUNTRY:30 or COUNTRY:zone:30.
std::optional<double> speed_by(std::string_view value) {
    const std::size_t colon = value.find(':');
    const std::string_view country = colon == std::string_view::npos ? "" : value.substr(0, colon);
    std::string_view name = value.substr(colon + 1);
    if (name.starts_with("zone"))
        name.remove_prefix(name.starts_with("zone:") ? 5 : 4);
    if (const std::optional<double> number = kilometres_an_hour(name))
        return *number *
               (is_among(country, {"GB", "UK", "US"}) && !name.ends_with("mph") ? mph : 1);
    for (const Zone &zone : zones)
        if (zone.name == name &&
            (zone.countries.empty() || is_among(country, values_of(zone.countries))))
            return zone.speed;
    return std::nullopt;
}

std::optional<double> lowest_speed(std::string_view text) {
    std::optional<double> lowest;
    for (const std::string_view value : values_of(text))
        if (const std::optional<double> speed = speed_by(value))
            lowest = std::min(lowest.value_or(*speed), *speed);
    return lowest;
}

std::optional<double> speed_limit(const Tags &tags, const Kind &kind, std::string_view suffix) {
    for (const std::string_view text :
         {tags.of("maxspeed:motorcar", suffix), tags.of("maxspeed:motorcar"),
          tags.of("maxspeed", suffix), tags.of("maxspeed")})
        if (const std::optional<double> limit = lowest_speed(text))
            return limit;
    for (const std::string_view key : zone_keys)
        if (const std::optional<double> limit = lowest_speed(tags.of(key)))
            return kind.speed <= slow_kind ? std::min(*limit, kind.speed) : limit;
    return std::nullopt;
}

const Kind *kind_of(const Tags &tags) {
    const std::string_view highway = tags.of("highway");
    const std::string_view route =
        tags.of("service") == "car_shuttle" ? "shuttle_train" : tags.of("route");
    for (const Kind &kind : kinds)
        if (kind.name == (kind.key == "highway" ? highway : route))
            return &kind;
    return nullptr;
}

Access signed_access(const Tags &tags, const Kind &kind, std::string_view suffix) {
    // A ferry can name the kind of road that it stands in for.
    const bool is_road = kind.name == "ferry" && std::ranges::any_of(kinds, [&](const Kind &road) {
                             return road.name == tags.of("ferry") && road.needs == Needs::nothing;
                         });
    if (kind.needs == Needs::nothing || is_road)
        return any_access(tags, suffix).value_or(Access::open);
    return (kind.needs == Needs::any_access ? any_access : vehicle_access)(tags, suffix)
        .value_or(Access::closed);
}

bool is_turn(std::string_view kind) {
    const std::size_t prefix = kind.starts_with("no_") ? 3 : kind.starts_with("only_") ? 5 : 0;
    return is_among(kind, {"no_entry", "no_exit"}) ||
           (prefix > 0 &&
            is_among(kind.substr(prefix), {"left_turn", "right_turn", "u_turn", "straight_on"}));
}

} // namespace

std::optional<WayRules> rules_of_way(const Tags &tags) {
    const Kind *kind = kind_of(tags);
    if (kind == nullptr)
        return std::nullopt;
    WayRules rules{};
    rules.kind_number = std::uint8_t(kind - kinds);
    rules.one_way = one_way_of(tags);
    rules.can_snap = kind->can_snap && is_among(tags.of("tunnel"), {"", "no", "building_passage"});
    if (kind->key == "route")
        rules.duration = float(seconds(tags.of("duration")).value_or(0));
    for (const Direction direction : both_directions) {
        const std::string_view suffix = suffixes[direction];
        const std::optional<double> limit = speed_limit(tags, *kind, suffix);
        double speed = limit.value_or(kind->speed);
        Access access = signed_access(tags, *kind, suffix);
        rules.is_signed_local |= access == Access::local;
        for (const Hindrance &hindrance : hindrances)
            if (tags.of(hindrance.key) == hindrance.value &&
                !(hindrance.by_sign && vehicle_access(tags, suffix))) {
                access = std::min(access, hindrance.access);
                speed = std::min(speed, hindrance.speed);
            }
        // Which way a reversible road runs depends on the hour.
        const bool is_usable =
            rules.flows(direction) && rules.one_way != OneWay::reversible && fits(tags, suffix);
        rules.access[direction] = is_usable ? access : Access::closed;
        rules.speed[direction] = float(speed);
        rules.has_limit[direction] = limit.has_value();
    }
    const bool is_closed = std::ranges::max(rules.access) == Access::closed;
    if ((kind->needs != Needs::nothing || kind->key == "route") &&
        (is_closed || tags.of("area") == "yes"))
        return std::nullopt;
    return rules;
}

Access access_at_node(const Tags &tags) {
    const std::string_view barrier = tags.of("barrier");
    if (barrier.empty())
        return Access::open;
    if (!fits(tags, {}) || (tags.of("locked") == "yes" && !vehicle_access(tags, {})))
        return Access::closed;
    const bool is_passable = std::ranges::all_of(values_of(barrier), [&](std::string_view kind) {
        return is_among(kind, passable_barriers) ||
               (kind == "kerb" && std::ranges::any_of(low_kerbs, [&](KeyValue low) {
                    return tags.of(low.key) == low.value;
                }));
    });
    return any_access(tags, {}).value_or(is_passable ? Access::open : Access::closed);
}

std::optional<TurnRule> rule_of_relation(const Tags &tags) {
    const std::string_view type = tags.of("type");
    if (type.substr(0, type.find(':')) != "restriction")
        return std::nullopt;
    const auto skip = [](const char *reason) { return TurnRule{{}, reason}; };
    const auto is_car = [](std::string_view name) { return is_among(name, vehicles); };

    const auto *vehicle = std::ranges::find_if(
        vehicles, [&](std::string_view name) { return !tags.of("restriction", name).empty(); });
    const std::string_view kind =
        tags.of("restriction", vehicle != std::end(vehicles) ? *vehicle : "");
    if ((type != "restriction" && !is_car(type.substr(type.find(':') + 1))) || kind == "none" ||
        (vehicle != std::begin(vehicles) &&
         std::ranges::any_of(values_of(tags.of("except")), is_car)))
        return skip("not for cars");
    if (kind.empty()) {
        if (!tags.of("restriction:conditional").empty() ||
            std::ranges::any_of(vehicles, [&](std::string_view name) {
                return !tags.of("restriction:" + std::string(name), "conditional").empty();
            }))
            return skip("conditional");
        return skip(std::ranges::any_of(
                        tags, [](const Tag &tag) { return tag.key.starts_with("restriction:"); })
                        ? "not for cars"
                        : "malformed");
    }
    if (kind.ends_with("_on_red") ||
        std::ranges::any_of(time_keys, [&](std::string_view key) { return !tags.of(key).empty(); }))
        return skip("conditional");
    return is_turn(kind) ? TurnRule{std::string(kind)} : skip("malformed");
}

} // namespace importer
