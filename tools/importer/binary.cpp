// PBF and o5m, through libosmium.
#include "input.hpp"
#include "progress.hpp"

#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/o5m_input.hpp>
#include <osmium/io/pbf_input.hpp>

namespace importer {
namespace {

// More would only fill their queues, which take memory.
constexpr int decoding_threads = 2;

Location location_of(osmium::Location location) {
    return {location.x(), location.y()};
}

ObjectType type_of(osmium::item_type type) {
    return type == osmium::item_type::node ? node : type == osmium::item_type::way ? way : relation;
}

void restate(const osmium::OSMObject &given, Object &object) {
    object.type = type_of(given.type());
    object.id = given.id();
    object.version = given.version();
    object.is_deleted = given.deleted();
    object.tags.clear();
    for (const osmium::Tag &tag : given.tags())
        object.tags.push_back({tag.key(), tag.value()});
    if (object.type == node) {
        object.location = location_of(static_cast<const osmium::Node &>(given).location());
    } else if (object.type == way) {
        object.nodes.clear();
        for (const osmium::NodeRef &ref : static_cast<const osmium::Way &>(given).nodes())
            object.nodes.push_back({ref.ref(), location_of(ref.location())});
    } else {
        object.members.clear();
        for (const auto &member : static_cast<const osmium::Relation &>(given).members())
            object.members.push_back({type_of(member.type()), member.ref(), member.role()});
    }
}

} // namespace

void read_binary(const Source &source, unsigned types, const Visitor &visit) try {
    static_assert(unsigned{osmium::osm_entity_bits::nwr} == (node | way | relation));
    // By its descriptor, since libosmium would fetch a name that looks like a URL.
    const osmium::io::File file("/dev/fd/" + std::to_string(source.file),
                                source.encoding == Encoding::pbf          ? "pbf"
                                : source.compression == Compression::gzip ? "o5m.gz"
                                                                          : "o5m");
    osmium::thread::Pool pool(decoding_threads);
    osmium::io::Reader reader(file, osmium::osm_entity_bits::type(types), pool);
    ProgressBar bar(source.size);
    Object object;
    while (const osmium::memory::Buffer buffer = reader.read()) {
        for (const osmium::OSMObject &given : buffer.select<osmium::OSMObject>()) {
            restate(given, object);
            visit(object);
        }
        bar.update(reader.offset());
    }
    reader.close();
} catch (const osmium::io_error &error) {
    // It has no type of its own for that.
    for (const char *words : {"EOF", "premature end", "read close failed"})
        if (std::strstr(error.what(), words) != nullptr)
            throw CutShort{};
    throw;
}

} // namespace importer
