// XML, through libosmium's decompressors and Expat. libosmium's own parser would keep what JOSM has
// deleted, miss Overpass's remarks, and refuse its centres, the lines of members, and long names.
#include "failure.hpp"
#include "input.hpp"
#include "progress.hpp"

#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/osm/location.hpp>

#include <charconv>
#include <deque>
#include <expat.h>

namespace importer {
namespace {

using namespace std::literals;

class Attributes {
public:
    explicit Attributes(const XML_Char **pairs) : pairs_(pairs) {}

    // Empty if there is none. It ends in a zero byte.
    std::string_view operator[](std::string_view name) const {
        for (const XML_Char **pair = pairs_; *pair != nullptr; pair += 2)
            if (name == pair[0])
                return pair[1];
        return "";
    }

    template <class Number>
    Number number(std::string_view name) const {
        const std::string_view text = (*this)[name];
        Number value = 0;
        const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
        if (error != std::errc() || end != text.end())
            throw std::runtime_error(std::string(name) + " is not a whole number: '" + text.data() +
                                     "'");
        return value;
    }

    Location location() const {
        if ((*this)["lon"].empty() || (*this)["lat"].empty())
            return {};
        osmium::Location location;
        location.set_lon((*this)["lon"].data()).set_lat((*this)["lat"].data());
        return {location.x(), location.y()};
    }

private:
    const XML_Char **pairs_;
};

unsigned type_named(std::string_view name) {
    return name == "node" ? node : name == "way" ? way : name == "relation" ? relation : 0U;
}

class Parser {
public:
    Parser(unsigned types, const Visitor &visit) : types_(types), visit_(visit) {
        XML_SetUserData(expat_.get(), this);
        XML_SetElementHandler(
            expat_.get(),
            [](void *self, const XML_Char *name, const XML_Char **attributes) {
                guard(self, [&](Parser &parser) { parser.open(name, Attributes(attributes)); });
            },
            [](void *self, const XML_Char * /*name*/) {
                guard(self, [](Parser &parser) { parser.close(); });
            });
        XML_SetCharacterDataHandler(expat_.get(), [](void *self, const XML_Char *text, int size) {
            guard(self, [&](Parser &parser) {
                if (parser.is_in_remark_)
                    parser.remark_.append(text, std::size_t(size));
            });
        });
    }

    // No bytes are the end.
    void feed(const std::string &bytes) {
        if (XML_Parse(expat_.get(), bytes.data(), int(bytes.size()), bytes.empty()) ==
            XML_STATUS_OK)
            return;
        if (error_)
            std::rethrow_exception(error_);
        if (bytes.empty() && depth_ > 0)
            throw CutShort{};
        throw std::runtime_error(XML_ErrorString(XML_GetErrorCode(expat_.get())) + line());
    }

private:
    // No exception may cross Expat.
    template <class Work>
    static void guard(void *self, Work work) {
        Parser &parser = *static_cast<Parser *>(self);
        try {
            try {
                if (!parser.error_)
                    work(parser);
            } catch (const Failure &) {
                throw;
            } catch (const std::runtime_error &error) {
                throw std::runtime_error(error.what() + parser.line());
            }
        } catch (...) {
            parser.error_ = std::current_exception();
            XML_StopParser(parser.expat_.get(), XML_FALSE);
        }
    }

    std::string line() const {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
        return " in line " + std::to_string(XML_GetCurrentLineNumber64(expat_.get()));
#else
        return " in line " + std::to_string(XML_GetCurrentLineNumber(expat_.get()));
#endif
    }

    void open(std::string_view name, Attributes attributes) {
        ++depth_;
        if (depth_ == 1 && name != "osm")
            throw Failure(name == "osmChange"
                              ? "is a file of changes. Apply it to a map with osmium apply-changes"
                              : "cannot be read as OpenStreetMap: it begins with <"s + name.data() +
                                    ">, not <osm>");
        if (depth_ == 2) {
            is_in_remark_ = name == "remark" || name == "error";
            remark_ += name == "error" ? " error: " : "";
            is_in_object_ = (type_named(name) & types_) != 0;
            if (is_in_object_)
                begin_object(ObjectType(type_named(name)), attributes);
        }
        if (depth_ == 3 && is_in_object_)
            add_part(name, attributes);
    }

    void begin_object(ObjectType type, Attributes attributes) {
        object_.type = type;
        object_.id = attributes.number<Id>("id");
        object_.version = attributes["version"].empty()
                              ? 0
                              : std::uint32_t(std::max<Id>(0, attributes.number<Id>("version")));
        object_.is_deleted = attributes["visible"] == "false" || attributes["action"] == "delete";
        object_.location = attributes.location();
        object_.tags.clear();
        object_.nodes.clear();
        object_.members.clear();
        texts_.clear();
    }

    void add_part(std::string_view name, Attributes attributes) {
        const auto kept = [&](std::string_view key) -> std::string_view {
            return texts_.emplace_back(attributes[key]);
        };
        if (name == "tag") {
            object_.tags.push_back({kept("k"), kept("v")});
        } else if (name == "nd") {
            // Overpass can leave out the ids. Then a node is known by its place.
            const Location at = attributes.location();
            object_.nodes.push_back({attributes["ref"].empty() ? Id{at.y} * (Id{1} << 32) + at.x
                                                               : attributes.number<Id>("ref"),
                                     at});
        } else if (name == "member") {
            object_.members.push_back({ObjectType(type_named(attributes["type"])),
                                       attributes.number<Id>("ref"), kept("role")});
        }
    }

    void close() {
        if (--depth_ != 1)
            return;
        if (std::exchange(is_in_object_, false))
            visit_(object_);
        if (std::exchange(is_in_remark_, false) && remark_.find("error") != std::string::npos)
            throw Failure("is incomplete, since its source remarks:" + remark_);
    }

    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> expat_{XML_ParserCreate(nullptr),
                                                                        XML_ParserFree};
    unsigned types_;
    const Visitor &visit_;
    std::exception_ptr error_;
    int depth_ = 0;
    bool is_in_object_ = false;
    bool is_in_remark_ = false;
    Object object_;
    std::deque<std::string> texts_; // of that object
    std::string remark_;
};

// XML allows no control characters, but converters let those of a name through.
void blank_controls(std::string &bytes) {
    for (char &byte : bytes)
        byte =
            std::uint8_t(byte) < ' ' && byte != '\t' && byte != '\n' && byte != '\r' ? ' ' : byte;
}

} // namespace

void read_xml(const Source &source, unsigned types, const Visitor &visit) try {
    using osmium::io::file_compression;
    const auto stream = osmium::io::CompressionFactory::instance().create_decompressor(
        source.compression == Compression::gzip    ? file_compression::gzip
        : source.compression == Compression::bzip2 ? file_compression::bzip2
                                                   : file_compression::none,
        dup(source.file));
    Parser parser(types, visit);
    ProgressBar bar(source.size);
    std::string bytes = stream->read();
    const bool is_utf_16 = bytes.substr(0, 4).find('\0') != std::string::npos;
    for (; !bytes.empty(); bytes = stream->read()) {
        if (!is_utf_16)
            blank_controls(bytes);
        parser.feed(bytes);
        bar.update(std::size_t(lseek(source.file, 0, SEEK_CUR)));
    }
    stream->close();
    parser.feed({});
} catch (const osmium::gzip_error &error) {
    if (error.gzip_error_code == Z_BUF_ERROR)
        throw CutShort{};
    throw;
} catch (const osmium::bzip2_error &error) {
    if (error.bzip2_error_code == BZ_UNEXPECTED_EOF)
        throw CutShort{};
    throw;
}

} // namespace importer
