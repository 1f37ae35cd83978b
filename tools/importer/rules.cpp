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
    if (text.empty())
        return std::nullopt;
    std::string plain(text);
    for (char &letter : plain)
        letter = letter == ',' ? ';' : char(std::tolower(std::uint8_t(letter)));
    std::optional<Access> best;
    for (const std::string_view value : values_of(plain))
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

// Of the quantities in a tag.
template <class Read>
std::optional<double> lowest(std::string_view text, Read read) {
    std::optional<double> least;
    for (const std::string_view value : values_of(text))
        if (const std::optional<double> quantity = read(value))
            least = std::min(least.value_or(*quantity), *quantity);
    return least;
}

bool fits(const Tags &tags, std::string_view suffix) {
    return std::ranges::all_of(dimensions, [&](const Dimension &dimension) {
        const auto limit = [&](std::string_view ending) {
            return lowest(tags.of(dimension.key, ending), dimension.is_weight ? tonnes : metres);
        };
        const double legal =
            limit("motorcar").value_or(limit(suffix).value_or(limit({}).value_or(dimension.least)));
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
    if (const std::size_t digit = name.find_first_of("123456789");
        digit != std::string_view::npos && (name.starts_with("zone") || name.starts_with("urban")))
        name.remove_prefix(digit);
    if (const std::optional<double> number = kilometres_an_hour(name))
        return *number *
               (is_among(country, {"GB", "UK", "US"}) && !name.ends_with("mph") ? mph : 1);
    for (const Zone &zone : zones)
        if (zone.name == name &&
            (zone.countries.empty() || is_among(country, values_of(zone.countries))))
            return zone.speed;
    return std::nullopt;
}

std::optional<double> speed_limit(const Tags &tags, const Kind &kind, std::string_view suffix) {
    const auto read = [&](std::string_view value) -> std::optional<double> {
        if (value == "none")
            return kind.speed > 100 ? std::optional(unlimited_speed) : std::nullopt;
        const std::optional<double> speed = speed_by(value);
        return speed && kind.speed <= slow_kind && !kilometres_an_hour(value)
                   ? std::min(*speed, kind.speed)
                   : speed;
    };
    for (const std::string_view key : speed_keys)
        for (const std::string_view text : {tags.of(key, suffix), tags.of(key)})
            if (const std::optional<double> limit = lowest(text, read))
                return limit;
    return std::nullopt;
}

float duration_of(const Tags &tags) {
    const std::string_view text = tags.of("duration");
    return float(lowest(text.substr(0, text.find('-')), seconds).value_or(0));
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

// A ferry can name the kind of road that it stands in for.
bool is_ferry_for_road(const Tags &tags) {
    return std::ranges::any_of(kinds, [&](const Kind &road) {
        return road.name == tags.of("ferry") && road.needs == Needs::nothing;
    });
}

Access signed_access(const Tags &tags, const WayRules &rules, std::string_view suffix) {
    const Needs needs = rules.kind().needs;
    if (needs == Needs::nothing || rules.needs_relation ||
        (rules.kind().name == "ferry" && is_ferry_for_road(tags)))
        return any_access(tags, suffix).value_or(Access::open);
    return (needs == Needs::any_access ? any_access : vehicle_access)(tags, suffix)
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
    if (kind->key == "route" || tags.of("route") == "ferry") {
        rules.duration = duration_of(tags);
        rules.can_snap = false;
    }
    rules.needs_relation = kind->name == "ferry" && !is_ferry_for_road(tags) &&
                           !vehicle_access(tags, suffixes[forward]) &&
                           !vehicle_access(tags, suffixes[backward]);
    for (const Direction direction : both_directions) {
        const std::string_view suffix = suffixes[direction];
        const std::optional<double> limit = speed_limit(tags, *kind, suffix);
        double speed = limit.value_or(kind->speed);
        Access access = signed_access(tags, rules, suffix);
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
    if (tags.empty())
        return Access::open;
    if (!fits(tags, {}))
        return Access::closed;
    const std::vector<std::string_view> barriers = values_of(tags.of("barrier"));
    if (barriers.empty())
        return Access::open;
    if (const std::optional<Access> access = vehicle_access(tags, {}))
        return *access;
    if (tags.of("locked") == "yes" || std::ranges::any_of(barriers, [](std::string_view kind) {
            return is_among(kind, narrow_barriers);
        }))
        return Access::closed;
    const bool is_low = tags.of("kerb").empty() ? tags.of("highway") == "crossing"
                                                : is_among(tags.of("kerb"), low_kerbs);
    const bool is_passable = std::ranges::all_of(barriers, [&](std::string_view kind) {
        return is_among(kind, passable_barriers) || (kind == "kerb" && is_low);
    });
    return any_access(tags, {}).value_or(is_passable ? Access::open : Access::closed);
}

std::optional<float> car_ferry_duration(const Tags &tags) {
    if (tags.of("type") != "route" || tags.of("route") != "ferry" ||
        vehicle_access(tags, {}).value_or(Access::closed) == Access::closed)
        return std::nullopt;
    return duration_of(tags);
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
