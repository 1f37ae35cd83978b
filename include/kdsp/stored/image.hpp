// Writes and reads images (see core_images.h) of whatever lists its fields().
//
// An image is the items of all arrays, then a directory, then the offset of that. The directory has
// each field in turn: a number as it is, and an array as the offset and count of its items.
#pragma once

#include "kdsp/core_images.h"
#include "kdsp/runtime/const_array.hpp"
#include "kdsp/stored/bytes.hpp"

#include <optional>

namespace kdsp {

// Calls `visitor.array` or `visitor.number` for each field of a value, and of its parts.
template <class Visitor>
struct FieldWalker {
    Visitor &visitor;

    template <class T>
    void operator()(ConstArray<T> &array) const {
        visitor.array(array);
    }
    template <class T, std::size_t Size>
    void operator()(std::array<T, Size> &parts) const {
        for (T &part : parts)
            (*this)(part);
    }
    template <class T>
    void operator()(std::optional<T> &part) const {
        bool is_present = part.has_value();
        visitor.number(is_present);
        if (is_present)
            (*this)(part ? *part : part.emplace());
    }
    template <class T>
    void operator()(T &value) const {
        if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>)
            visitor.number(value);
        else
            std::apply([this](auto &...fields) { ((*this)(fields), ...); }, value.fields());
    }
};

class ImageWriter {
public:
    explicit ImageWriter(KdspImageFile file) : file_(file) {}

    // Moves a part's large arrays to the file already. It borrows them from there.
    template <class Part>
    void shelve(Part &part) {
        Shelver shelver{*this};
        FieldWalker<Shelver>{shelver}(part);
    }
    template <class Whole>
    void finish(Whole &whole) {
        Lister lister{*this};
        FieldWalker<Lister>{lister}(whole);
        const std::size_t offset = append(std::as_bytes(std::span<const std::byte>(directory_)));
        append(std::as_bytes(std::span(&offset, 1)), 1);
    }

private:
    friend class GrowingValues;
    using Bytes = std::span<const std::byte>;

    static constexpr std::size_t alignment = 64;
    static constexpr std::size_t least_shelved = std::size_t{64} << 10;

    struct Shelver {
        ImageWriter &writer;

        template <class T>
        void array(ConstArray<T> &array) {
            if (array.is_owner() && array.size() * sizeof(T) >= least_shelved)
                array = writer.borrow<T>(writer.append(bytes_of(array)), array.size());
        }
        static void number(auto & /*number*/) {}
    };
    struct Lister {
        ImageWriter &writer;

        template <class T>
        void array(const ConstArray<T> &array) {
            number(writer.offset_of(bytes_of(array)));
            number(array.size());
        }
        void number(auto number) { writer.list(std::as_bytes(std::span(&number, 1))); }
    };

    template <class T>
    static Bytes bytes_of(const ConstArray<T> &array) {
        return std::as_bytes(std::span<const T>(array));
    }
    std::size_t append(Bytes bytes, std::size_t multiple = alignment);
    const void *show(std::size_t offset, std::size_t size);
    template <class T>
    ConstArray<T> borrow(std::size_t offset, std::size_t count) {
        return ConstArray<T>::borrowing(
            {static_cast<const T *>(show(offset, count * sizeof(T))), count});
    }
    std::size_t offset_of(Bytes bytes);
    void list(Bytes bytes) { directory_.insert(directory_.end(), bytes.begin(), bytes.end()); }

    KdspImageFile file_;
    std::size_t size_ = 0;
    Vector<std::pair<const void *, std::size_t>> shelved_; // addresses and offsets
    Vector<std::byte> directory_;
};

// Where a loader puts each part that it has made: into an image, if one is being written.
template <class Part>
Part shelved(Part part, ImageWriter *image) {
    if (image != nullptr)
        image->shelve(part);
    return part;
}

// An array that may be larger than memory. If an image is being written, it goes there piece by
// piece, and nothing else may meanwhile.
class GrowingValues {
public:
    explicit GrowingValues(ImageWriter *image) : image_(image) {}

    std::size_t size() const { return written_ + pending_.size(); }
    void append(std::span<const double> values);
    ConstArray<double> finish();

private:
    static constexpr std::size_t piece = std::size_t{1} << 18;

    void write();

    ImageWriter *image_;
    std::size_t offset_ = 0;
    std::size_t written_ = 0;
    Array<double> pending_;
};

class ImageReader {
public:
    explicit ImageReader(std::span<const std::uint8_t> image);

    template <class Whole>
    Whole read() {
        Whole whole;
        FieldWalker<ImageReader>{*this}(whole);
        require(next_ + sizeof next_ == image_.size(), damaged);
        return whole;
    }

    template <class T>
    void array(ConstArray<T> &array) {
        std::size_t offset = 0;
        std::size_t count = 0;
        number(offset);
        number(count);
        require(offset <= next_ && count <= (next_ - offset) / sizeof(T) &&
                    offset % alignof(T) == 0,
                damaged);
        array =
            ConstArray<T>::borrowing({reinterpret_cast<const T *>(image_.data() + offset), count});
    }
    template <class T>
    void number(T &number) {
        require(next_ <= image_.size() && sizeof number <= image_.size() - next_, damaged);
        std::memcpy(&number, image_.data() + next_, sizeof number);
        next_ += sizeof number;
    }

private:
    static constexpr const char *damaged = "its shared image is not whole";

    std::span<const std::uint8_t> image_;
    std::size_t next_;
};

} // namespace kdsp
