// The numbers in tags, with their units as the OpenStreetMap wiki gives them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace importer {

// In km/h.
inline constexpr double mph = 1.609344;

// A tag's values, which semicolons part, without the spaces round them.
std::vector<std::string_view> values_of(std::string_view text);

// Each gives nothing unless the text is one such quantity, above 0.
std::optional<double> kilometres_an_hour(std::string_view text);
std::optional<double> metres(std::string_view text);
std::optional<double> tonnes(std::string_view text);
// Minutes, hh:mm, hh:mm:ss or ISO 8601.
std::optional<double> seconds(std::string_view text);

} // namespace importer
