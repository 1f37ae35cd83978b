// Fuzzes the four methods and their options against brute force.
#include "judge.hpp"
#include "network.hpp"

#include <algorithm>

using namespace oracle;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
    Bytes bytes(data, data + size);
    bytes.resize(std::max<std::size_t>(size, 3));
    const Generator generator = (bytes[0] & 1) != 0 ? village : tangle;
    const unsigned extras = bytes[2] < 128 ? bytes[2] : 0;
    Case input = generate(generator, extras, std::span(bytes).subspan(3));
    input.query.fill = (bytes[0] & 6) == 6;
    if ((bytes[0] & 24) == 24)
        input.query.step_limit = std::uint64_t{bytes[1]} << (bytes[0] >> 5);
    try {
        require_correct(input);
    } catch (const TooLarge &) { // nothing to compare with
    }
    return 0;
}
