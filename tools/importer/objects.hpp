// The nodes, ways and relations of a file, whatever its format.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

namespace importer {

using Id = std::int64_t;

// In ten-millionths of a degree.
struct Location {
    std::int32_t x = INT32_MAX;
    std::int32_t y = INT32_MAX;

    double lon() const { return x / 1e7; }
    double lat() const { return y / 1e7; }
    bool is_valid() const {
        return x >= -1'800'000'000 && x <= 1'800'000'000 && y >= -900'000'000 && y <= 900'000'000;
    }
    bool operator==(const Location &) const = default;
};

struct Tag {
    std::string_view key;
    std::string_view value;
};

class Tags : public std::vector<Tag> {
public:
    // Of the key, or of key:suffix. Empty if there is no such tag.
    std::string_view of(std::string_view key, std::string_view suffix = {}) const {
        const std::size_t size = key.size() + (suffix.empty() ? 0 : 1 + suffix.size());
        for (const Tag &tag : *this)
            if (tag.key.size() == size && tag.key.starts_with(key) && tag.key.ends_with(suffix) &&
                (suffix.empty() || tag.key[key.size()] == ':'))
                return tag.value;
        return {};
    }
};

enum ObjectType : unsigned { node = 1, way = 2, relation = 4 };

// Its texts last only as long as the visit.
struct Object {
    struct WayNode {
        Id id;
        Location location; // in few files
    };
    struct Member {
        ObjectType type;
        Id id;
        std::string_view role;
    };

    ObjectType type = node;
    Id id = 0;
    std::uint32_t version = 0; // 0 if the file has none
    bool is_deleted = false;
    Tags tags;
    Location location;
    std::vector<WayNode> nodes;
    std::vector<Member> members;
};

using Visitor = std::function<void(const Object &)>;

} // namespace importer
