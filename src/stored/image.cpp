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

// Returns the address of bytes that are in the file.
const void *ImageWriter::show(std::size_t offset, std::size_t size) {
    const void *address = nullptr;
    if (!file_.map(file_.context, offset, size, &address))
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

void GrowingValues::append(std::span<const double> values) {
    pending_.resize(pending_.size() + values.size());
    std::ranges::copy(values, pending_.end() - values.size());
    if (image_ != nullptr && pending_.size() >= piece)
        write();
}

void GrowingValues::write() {
    const std::size_t offset = image_->append(std::as_bytes(std::span<const double>(pending_)),
                                              written_ == 0 ? ImageWriter::alignment : 1);
    offset_ = written_ == 0 ? offset : offset_;
    written_ = size();
    pending_.clear();
}

ConstArray<double> GrowingValues::finish() {
    if (written_ == 0)
        return std::move(pending_);
    write();
    return image_->borrow<double>(offset_, written_);
}

ImageReader::ImageReader(std::span<const std::uint8_t> image)
    : image_(image), next_(image.size() - sizeof next_) {
    std::size_t directory = 0;
    number(directory);
    next_ = directory;
}

} // namespace kdsp
