#include "quantities.hpp"

#include <algorithm>
#include <span>

namespace importer {
namespace {

struct Unit {
    std::string_view name;
    double size;
};

constexpr Unit speeds[] = {{"", 1},    {"km/h", 1},  {"kmh", 1},
                           {"kph", 1}, {"mph", mph}, {"knots", 1.852}};
constexpr Unit lengths[] = {{"", 1},       {"m", 1},       {"cm", 0.01},  {"ft", 0.3048},
                            {"'", 0.3048}, {"in", 0.0254}, {"\"", 0.0254}};
constexpr Unit weights[] = {{"", 1},           {"t", 1},
                            {"kg", 0.001},     {"st", 0.90718474},
                            {"lt", 1.0160469}, {"lbs", 0.00045359237}};
constexpr Unit periods[] = {{"", 60},    {"min", 60},    {"mins", 60},   {"minutes", 60},
                            {"h", 3600}, {"hour", 3600}, {"hours", 3600}};
constexpr Unit iso_periods[] = {{"D", 86400}, {"DT", 86400}, {"H", 3600}, {"M", 60}, {"S", 1}};

// Beyond all of these, in any unit.
constexpr double absurd = 1e7;

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

// Takes it off the front of the text. A comma does for the point, except before three digits.
std::optional<double> take_number(std::string_view &text) {
    double value = 0;
    double divisor = 1;
    bool is_fraction = false;
    std::size_t at = 0;
    for (; at < text.size(); ++at) {
        if (is_digit(text[at])) {
            value = 10 * value + (text[at] - '0');
            divisor *= is_fraction ? 10 : 1;
        } else if (!is_fraction && (text[at] == '.' || text[at] == ',')) {
            const std::string_view rest = text.substr(at + 1);
            is_fraction =
                text[at] == '.' || std::ranges::find_if_not(rest, is_digit) - rest.begin() != 3;
        } else {
            break;
        }
    }
    text.remove_prefix(at);
    return at > 0 ? std::optional(value / divisor) : std::nullopt;
}

std::optional<double> if_plausible(double value) {
    return value >= 0.001 && value < absurd ? std::optional(value) : std::nullopt;
}

// Adds up numbers with units, as in 6'2".
std::optional<double> quantity(std::string_view text, std::span<const Unit> units) {
    double sum = 0;
    for (text = trimmed(text); !text.empty();) {
        const std::optional<double> number = take_number(text);
        const auto length = std::size_t(std::ranges::find_if(text, is_digit) - text.begin());
        const auto unit = std::ranges::find(units, trimmed(text.substr(0, length)), &Unit::name);
        text.remove_prefix(length);
        if (!number || unit == units.end() || (unit->name.empty() && (sum > 0 || !text.empty())))
            return std::nullopt;
        sum += *number * unit->size;
    }
    return if_plausible(sum);
}

} // namespace

std::vector<std::string_view> values_of(std::string_view text) {
    std::vector<std::string_view> values;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find(';'), text.size());
        values.push_back(trimmed(text.substr(0, end)));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return values;
}

std::optional<double> kilometres_an_hour(std::string_view text) {
    const std::optional<double> speed = quantity(text, speeds);
    return speed && *speed >= 1 && *speed < 1000 ? speed : std::nullopt;
}

std::optional<double> metres(std::string_view text) {
    return quantity(text, lengths);
}

std::optional<double> tonnes(std::string_view text) {
    return quantity(text, weights);
}

std::optional<double> seconds(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('P'))
        return quantity(text.substr(text.starts_with("PT") ? 2 : 1), iso_periods);
    if (text.find(':') == std::string_view::npos)
        return quantity(text, periods);
    double sum = 0;
    for (const double unit : {3600, 60, 1}) {
        const std::optional<double> number = take_number(text);
        if (!number)
            break;
        sum += *number * unit;
        if (text.empty())
            return if_plausible(sum);
        if (text[0] != ':')
            break;
        text.remove_prefix(1);
    }
    return std::nullopt;
}

} // namespace importer
