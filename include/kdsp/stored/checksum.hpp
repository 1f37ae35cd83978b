// The checksum that closes a stored graph.
#pragma once

#include "kdsp/runtime/budget.hpp"

#include <span>

namespace kdsp {

std::uint32_t crc32c(std::span<const std::uint8_t> bytes, Budget &budget);

} // namespace kdsp
