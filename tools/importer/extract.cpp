#include "extract.hpp"

#include "failure.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace importer {
namespace {

// Finds ids in a sorted list. It starts from the last, since the next is mostly near.
class IdFinder {
public:
    explicit IdFinder(std::span<const Id> ids) : ids_(ids) {}

    Index find(Id id) {
        std::size_t low = last_;
        std::size_t high = last_;
        for (std::size_t step = 1; low > 0 && ids_[low - 1] >= id; step *= 2)
            high = std::exchange(low, low - std::min(low, step));
        for (std::size_t step = 1; high < ids_.size() && ids_[high] < id; step *= 2)
            low = std::exchange(high, std::min(ids_.size(), high + step));
        last_ =
            std::size_t(std::lower_bound(ids_.data() + low, ids_.data() + high, id) - ids_.data());
        return last_ < ids_.size() && ids_[last_] == id ? Index(last_) : none;
    }

private:
    std::span<const Id> ids_;
    std::size_t last_ = 0;
};

void sort_unique(std::vector<Id> &ids) {
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    ids.shrink_to_fit();
}

// Sorts roads or restrictions by id. Of equal versions it keeps the last.
template <class Item>
void keep_latest(std::deque<Item> &items) {
    const auto is_before = [](const Item &a, const Item &b) {
        return std::pair(a.id, a.precedence) < std::pair(b.id, b.precedence);
    };
    if (!std::is_sorted(items.begin(), items.end(), is_before))
        std::stable_sort(items.begin(), items.end(), is_before);
    const auto have_one_id = [](const Item &a, const Item &b) { return a.id == b.id; };
    items.erase(items.begin(), std::unique(items.rbegin(), items.rend(), have_one_id).base());
}

template <class Item>
std::vector<Id> ids_of(const std::deque<Item> &items) {
    std::vector<Id> ids(items.size());
    std::transform(items.begin(), items.end(), ids.begin(),
                   [](const Item &item) { return item.id; });
    return ids;
}

class Reader {
public:
    explicit Reader(const Input &input) : input_(input) {}

    Extract run() {
        input_.read(way | relation, [this](const Object &object) {
            if (!object.is_deleted)
                object.type == way ? keep_way(object) : keep_relation(object);
        });
        name_numbers_ = {};
        keep_latest(extract_.roads);
        keep_latest(extract_.restrictions);
        drop_ferries_without_cars();
        if (extract_.roads.empty())
            input_.fail("has no roads for cars");
        number_nodes();
        read_again();
        drop_unusable();
        if (extract_.roads.empty())
            input_.fail("has no roads for cars, or lacks their nodes. From Overpass, ask for 'out "
                        "geom' or for '(._;>;); out'");
        return std::move(extract_);
    }

private:
    Index number_of(std::string_view name) {
        if (name.empty())
            return none;
        const auto [entry, is_new] =
            name_numbers_.try_emplace(std::string(name), Index(extract_.names.size()));
        if (is_new)
            extract_.names.emplace_back(name);
        return entry->second;
    }

    void keep_way(const Object &object) {
        const std::optional<WayRules> rules = rules_of_way(object.tags);
        if (!rules)
            return;
        const std::size_t first = refs_.size();
        for (const Object::WayNode &next : object.nodes)
            if (refs_.size() == first || refs_.back() != next.id)
                refs_.push_back(next.id);
        if (refs_.size() >= none / 2)
            throw Failure("is too large. Cut a region out of it with osmium extract");
        const std::string_view name = object.tags.of("name");
        extract_.roads.push_back({object.id, Index(first), Index(refs_.size() - first),
                                  number_of(name.empty() ? object.tags.of("ref") : name),
                                  precedence_of(object), *rules});
    }

    void keep_ferry(const Object &object, float duration) {
        Ferry &ferry = extract_.ferries.emplace_back(Ferry{{}, duration});
        for (const Object::Member &member : object.members)
            if (member.type == way && !member.role.starts_with("platform") &&
                !member.role.starts_with("stop"))
                ferry.ways.push_back(member.id);
    }

    void drop_ferries_without_cars() {
        std::vector<Id> with_cars;
        for (const Ferry &ferry : extract_.ferries)
            with_cars.insert(with_cars.end(), ferry.ways.begin(), ferry.ways.end());
        sort_unique(with_cars);
        std::erase_if(extract_.roads, [&](const Road &road) {
            return road.rules.needs_relation && !std::ranges::binary_search(with_cars, road.id);
        });
    }

    void keep_relation(const Object &object) {
        if (const std::optional<float> duration = car_ferry_duration(object.tags))
            return keep_ferry(object, *duration);
        std::optional<TurnRule> rule = rule_of_relation(object.tags);
        if (!rule)
            return;
        Restriction restriction{object.id, precedence_of(object), std::move(*rule), {}, {}, {}, {}};
        for (const auto &[type, id, role] : object.members) {
            std::vector<Id> *list = type == node && role == "via" ? &restriction.via_nodes
                                    : type != way                 ? nullptr
                                    : role == "from"              ? &restriction.from
                                    : role == "via"               ? &restriction.via_ways
                                    : role == "to"                ? &restriction.to
                                                                  : nullptr;
            if (list != nullptr && std::ranges::find(*list, id) == list->end())
                list->push_back(id);
        }
        extract_.restrictions.push_back(std::move(restriction));
    }

    void number_nodes() {
        extract_.node_ids.assign(refs_.begin(), refs_.end());
        sort_unique(extract_.node_ids);
        IdFinder nodes(extract_.node_ids);
        extract_.way_nodes.reserve(refs_.size());
        for (const Id id : std::exchange(refs_, {}))
            extract_.way_nodes.push_back(nodes.find(id));
    }

    void read_again() {
        std::vector<Id> members;
        for (const Restriction &restriction : extract_.restrictions)
            for (const auto *list : {&restriction.from, &restriction.via_ways, &restriction.to})
                members.insert(members.end(), list->begin(), list->end());
        sort_unique(members);
        std::vector<bool> is_in_file(members.size());
        std::vector<std::uint32_t> precedences(extract_.node_ids.size());
        extract_.locations.resize(precedences.size());
        extract_.node_access.resize(precedences.size(), Access::open);

        const std::vector<Id> road_ids = ids_of(extract_.roads);
        const std::vector<Id> restriction_ids = ids_of(extract_.restrictions);
        IdFinder nodes(extract_.node_ids), roads(road_ids), restrictions(restriction_ids),
            member_ways(members);
        input_.read(node | way | relation, [&](const Object &object) {
            const std::uint32_t precedence = precedence_of(object);
            const auto replace = [&](auto &items, Index at) {
                if (at != none && (precedence > items[at].precedence ||
                                   (precedence == items[at].precedence && object.is_deleted)))
                    items[at].precedence = 0;
            };
            if (object.type == relation)
                return replace(extract_.restrictions, restrictions.find(object.id));
            if (object.type == node) {
                const Index at = nodes.find(object.id);
                if (at == none || precedence < precedences[at])
                    return;
                precedences[at] = precedence;
                if (object.is_deleted || object.location.is_valid())
                    extract_.locations[at] = object.is_deleted ? Location() : object.location;
                extract_.node_access[at] = access_at_node(object.tags);
                return;
            }
            replace(extract_.roads, roads.find(object.id));
            if (const Index at = member_ways.find(object.id); at != none)
                is_in_file[at] = !object.is_deleted;
            for (const auto &[id, location] : object.nodes)
                if (const Index at = location.is_valid() ? nodes.find(id) : none;
                    at != none && !extract_.locations[at].is_valid())
                    extract_.locations[at] = location;
        });
        for (std::size_t at = 0; at < members.size(); ++at)
            if (!is_in_file[at])
                extract_.missing_ways.push_back(members[at]);
    }

    void drop_unusable() {
        const auto is_located = [this](Index at) { return extract_.locations[at].is_valid(); };
        std::erase_if(extract_.restrictions,
                      [](const Restriction &one) { return one.precedence == 0; });
        std::erase_if(extract_.roads, [&](const Road &road) {
            const std::span<const Index> nodes = extract_.nodes_of(road);
            if (road.precedence != 0 && !std::ranges::all_of(nodes, is_located))
                extract_.cut_ways.push_back(road.id);
            const auto are_located = [&](Index a, Index b) {
                return is_located(a) && is_located(b);
            };
            return road.precedence == 0 ||
                   std::ranges::adjacent_find(nodes, are_located) == nodes.end();
        });
    }

    const Input &input_;
    Extract extract_;
    std::deque<Id> refs_; // the way_nodes, until they are numbered
    std::unordered_map<std::string, Index> name_numbers_;
};

} // namespace

Index Extract::find_road(Id id) const {
    const auto found = std::ranges::lower_bound(roads, id, {}, &Road::id);
    return found != roads.end() && found->id == id ? Index(found - roads.begin()) : none;
}

Extract read_extract(const Input &input) {
    return Reader(input).run();
}

} // namespace importer
