#include "kdsp/stored/decimals.hpp"

#include <cmath>

namespace kdsp {
namespace {

constexpr std::uint64_t long_correction = 3;

} // namespace

Decimals::Decimals(std::uint8_t places) : scale_(places == plain ? 0 : 1) {
    require(places <= plain, "a column has too many decimal places");
    while (places-- > 0)
        scale_ *= 10;
}

Decimals::Decimals(std::span<const Sample> samples, ByteWriter &writer) {
    std::pair<std::size_t, std::uint8_t> best{SIZE_MAX, plain};
    for (std::uint8_t places = 0; places <= plain; ++places) {
        const Decimals trial(places);
        ByteWriter counter;
        for (const Sample &sample : samples)
            trial.put(counter, sample.value, sample.reference);
        best = std::min(best, {counter.size(), places});
    }
    writer.put(best.second);
    *this = Decimals(best.second);
}

Decimals::Decimals(ByteReader &reader) : Decimals(reader.take<std::uint8_t>()) {}

std::uint64_t Decimals::whole(double value) const {
    const double scaled = value * scale_;
    return std::abs(scaled) < 0x1p53
               ? std::uint64_t(std::int64_t(scaled + std::copysign(0.5, scaled)))
               : 0;
}

std::uint64_t Decimals::bits_of(std::uint64_t whole) const {
    return std::bit_cast<std::uint64_t>(double(std::int64_t(whole)) / scale_);
}

void Decimals::put(ByteWriter &writer, double value, double reference) const {
    if (scale_ == 0)
        return writer.put(value);
    const std::uint64_t own = whole(value);
    const std::uint64_t correction = zigzag(std::bit_cast<std::uint64_t>(value) - bits_of(own));
    writer.put_varint(4 * zigzag(own - whole(reference)) + std::min(correction, long_correction));
    if (correction >= long_correction)
        writer.put_varint(correction);
}

double Decimals::take(ByteReader &reader, double reference) const {
    if (scale_ == 0)
        return reader.take<double>();
    const std::uint64_t code = reader.take_varint();
    const std::uint64_t correction = code % 4 == long_correction ? reader.take_varint() : code % 4;
    return std::bit_cast<double>(bits_of(whole(reference) + unzigzag(code / 4)) +
                                 unzigzag(correction));
}

} // namespace kdsp
