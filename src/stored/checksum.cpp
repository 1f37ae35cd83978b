#include "kdsp/stored/checksum.hpp"

#include "kdsp/stored/bytes.hpp"

namespace kdsp {
namespace {

// Table i advances the checksum over a byte and i zero bytes after it.
constexpr auto crc_tables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> tables{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t crc = byte;
        for (auto &table : tables) {
            for (int bit = 0; bit < 8; ++bit)
                crc = (crc >> 1) ^ ((crc & 1) * 0x82f63b78U);
            table[byte] = crc;
        }
    }
    return tables;
}();

} // namespace

std::uint32_t crc32c(std::span<const std::uint8_t> bytes, Budget &budget) {
    ByteReader reader(bytes);
    std::uint32_t crc = ~std::uint32_t{0};
    while (reader.left() >= 8) {
        budget.spend();
        const std::uint64_t word = reader.take<std::uint64_t>() ^ crc;
        crc = 0;
        for (std::size_t i = 0; i < 8; ++i)
            crc ^= crc_tables[7 - i][(word >> (8 * i)) & 0xff];
    }
    while (reader.left() > 0)
        crc = (crc >> 8) ^ crc_tables[0][(crc ^ reader.take<std::uint8_t>()) & 0xff];
    return ~crc;
}

} // namespace kdsp
