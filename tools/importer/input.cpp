#include "input.hpp"

#include "failure.hpp"

#include <array>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <protozero/pbf_reader.hpp>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>
#include <zlib.h>

namespace importer {
namespace {

using namespace std::literals;

// How they begin.
constexpr std::pair<std::string_view, const char *> other_kinds[] = {
    {"PK\3\4", "is a zip archive. Unpack it, or pipe it in: unzip -p FILE | kdsp-import-osm -"},
    {"\xfd"
     "7zXZ",
     "is compressed with xz. Unpack it, or pipe it in: xzcat FILE | kdsp-import-osm -"},
    {"\x28\xb5\x2f\xfd",
     "is compressed with zstd. Unpack it, or pipe it in: zstdcat FILE | kdsp-import-osm -"},
    {"7z\xbc\xaf", "is a 7z archive. Unpack it first"},
    {"SQLite format",
     "is a GeoPackage or another SQLite file. Load it with ogr2ogr, and see kdsp_topology"},
    {"\0\0\x27\x0a"sv, "is a shapefile. Load it with ogr2ogr, and see kdsp_topology"},
    {"{", "is JSON. Ask Overpass for [out:xml]; load GeoJSON with ogr2ogr, and see kdsp_topology"},
};

// Unpacked, if it is gzip.
std::string beginning_of(int file) {
    std::string bytes(512, '\0');
    gzFile stream = gzdopen(dup(file), "rb");
    bytes.resize(std::size_t(std::max(0, gzread(stream, bytes.data(), unsigned(bytes.size())))));
    gzclose(stream);
    return bytes;
}

std::string bytes_at(int file, std::size_t offset, std::size_t count) {
    std::string bytes(count, '\0');
    bytes.resize(
        std::size_t(std::max<ssize_t>(0, pread(file, bytes.data(), count, off_t(offset)))));
    return bytes;
}

// libosmium does not ask for o5m's last byte, nor does every zlib report a stream that breaks off.
bool ends_with_the_mark(int file) {
    std::array<char, 1 << 16> bytes{};
    char last = 0;
    lseek(file, 0, SEEK_SET);
    gzFile stream = gzdopen(dup(file), "rb");
    for (int count = 0; (count = gzread(stream, bytes.data(), bytes.size())) > 0;)
        last = bytes.at(std::size_t(count - 1));
    gzclose(stream);
    return last == '\xfe';
}

// libosmium takes a file for whole if it ends within the length of a block's header.
bool ends_with_a_block(const Source &source) {
    constexpr int data_size = 3; // a field of the header
    std::size_t at = 0;
    while (at + 4 <= source.size) {
        std::size_t header_size = 0;
        for (const char byte : bytes_at(source.file, at, 4))
            header_size = header_size << 8 | std::uint8_t(byte);
        at += 4 + header_size;
        if (at > source.size)
            return false;
        const std::string header = bytes_at(source.file, at - header_size, header_size);
        for (protozero::pbf_reader fields(header);
             fields.next(data_size, protozero::pbf_wire_type::varint);)
            at += fields.get_uint32();
    }
    return at == source.size;
}

} // namespace

Input::Input(const std::string &path) : name_(path == "-" ? "standard input" : path) {
    struct stat status {};
    source_.file = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (source_.file < 0 || fstat(source_.file, &status) != 0)
        fail(std::strerror(errno));
    source_.size = std::size_t(status.st_size);
    if (!S_ISREG(status.st_mode))
        spool();
    recognize();
}

Input::~Input() {
    close(source_.file);
}

void Input::fail(const std::string &cause) const {
    throw Failure(name_ + ": " + cause);
}

void Input::spool() {
    const std::string folder = std::filesystem::temp_directory_path();
    std::string path = folder + "/kdsp-import-XXXXXX";
    const int copy = mkstemp(path.data());
    const auto check = [&](bool has_worked) {
        if (!has_worked)
            fail("cannot be copied to " + folder + ": " + std::strerror(errno) + ". Set TMPDIR");
    };
    check(copy >= 0 && unlink(path.c_str()) == 0);
    std::array<char, 1 << 16> bytes{};
    source_.size = 0;
    for (ssize_t count = 0; (count = ::read(source_.file, bytes.data(), bytes.size())) != 0;) {
        if (count < 0)
            fail(std::strerror(errno));
        for (ssize_t done = 0, written = 0; done < count; done += written)
            check((written = write(copy, bytes.data() + done, std::size_t(count - done))) > 0);
        source_.size += std::size_t(count);
    }
    close(std::exchange(source_.file, copy));
}

void Input::recognize() {
    const std::string raw = bytes_at(source_.file, 0, 16);
    if (raw.empty())
        fail("cannot be read: it is empty");
    for (const auto &[signature, cause] : other_kinds)
        if (raw.starts_with(signature))
            fail(cause);
    source_.compression = raw.starts_with("\x1f\x8b") ? Compression::gzip
                          : raw.starts_with("BZh")    ? Compression::bzip2
                                                      : Compression::none;
    lseek(source_.file, 0, SEEK_SET);
    const std::string head = beginning_of(source_.file);
    source_.encoding = head.substr(0, 16).find("OSMHeader") != std::string::npos ? Encoding::pbf
                       : head.starts_with("\xff\xe0")                            ? Encoding::o5m
                                                                                 : Encoding::xml;
    if (head.find("\0ustar"sv) == 256)
        fail("is a tar archive. Unpack it, or pipe it in: tar -xOf FILE | kdsp-import-osm -");
    if (source_.encoding == Encoding::pbf && source_.compression != Compression::none)
        fail("is a PBF file inside gzip. Unpack it, or pipe it in: zcat FILE | kdsp-import-osm -");
}

void Input::read(unsigned types, const Visitor &visit) const {
    try {
        if (source_.encoding == Encoding::o5m && !ends_with_the_mark(source_.file))
            throw CutShort{};
        if (source_.encoding == Encoding::pbf && !ends_with_a_block(source_))
            throw CutShort{};
        lseek(source_.file, 0, SEEK_SET);
        (source_.encoding == Encoding::xml ? read_xml : read_binary)(source_, types, visit);
    } catch (const CutShort &) {
        fail("cannot be read to its end: it is cut short (truncated). Download it again");
    } catch (const Failure &failure) {
        fail(failure.what());
    } catch (const std::bad_alloc &) {
        throw;
    } catch (const std::exception &error) {
        fail("cannot be read as OpenStreetMap XML, PBF or o5m: "s + error.what() +
             ". osmium cat converts other formats and packings, and iconv other encodings than "
             "UTF-8");
    }
}

} // namespace importer
