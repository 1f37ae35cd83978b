// Random choices that are read from bytes. Missing bytes count as zeros.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

namespace oracle {

class Dice {
public:
    explicit Dice(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

    int below(int limit) { return next_ < bytes_.size() ? bytes_[next_++] % limit : 0; }
    bool one_in(int odds) { return below(odds) == odds - 1; }

    template <class T>
    T pick(std::initializer_list<T> values) {
        return std::data(values)[below(int(values.size()))];
    }
    template <class List>
    auto one_of(const List &list) {
        return list[below(int(list.size()))];
    }

private:
    std::span<const std::uint8_t> bytes_;
    std::size_t next_ = 0;
};

} // namespace oracle
