#include "kdsp/stored/image.hpp"

namespace kdsp {

// Returns their offset, which is a multiple.
std::size_t ImageWriter::append(Bytes bytes, std::size_t multiple) {
    constexpr std::array<std::byte, alignment> zeros{};
    for (const Bytes part : {Bytes(zeros).first((multiple - size_ % multiple) % multiple), bytes}) {
        if (!part.empty() && !file_.append(file_.context, part.data(), part.size()))
            fail_interrupted();
        size_ += part.size();
    }
    return size_ - bytes.size();
}

// Returns their new address.
const void *ImageWriter::move(Bytes bytes) {
    const std::size_t offset = append(bytes);
    const void *address = nullptr;
    if (!file_.map(file_.context, offset, bytes.size(), &address))
        fail_interrupted();
    shelved_.emplace_back(address, offset);
    return address;
}

// Appends them if they are not in the file yet.
std::size_t ImageWriter::offset_of(Bytes bytes) {
    for (const auto &[address, offset] : shelved_)
        if (address == bytes.data())
            return offset;
    return append(bytes);
}

ImageReader::ImageReader(std::span<const std::uint8_t> image)
    : image_(image), next_(image.size() - sizeof next_) {
    std::size_t directory = 0;
    number(directory);
    next_ = directory;
}

} // namespace kdsp
