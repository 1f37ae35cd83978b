#include "kdsp/hierarchy/order.hpp"

#include "kdsp/hierarchy/separator.hpp"
#include "kdsp/runtime/host.hpp"

#include <bit>

namespace kdsp {
namespace {

// Contracts vertices of up to three neighbours, which adds no more edges than it takes away and
// removes most of a road network. No two of a round are neighbours, so a long road becomes a
// shallow tree.
class Peeler {
public:
    Peeler(Adjacency &graph, Budget &budget) : graph_(graph), budget_(budget) {}

    // Adds them to `order`, and leaves the rest as the graph. Returns what those were called.
    Array<Vertex> run(Array<Vertex> &order) {
        for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
            budget_.spend();
            names_.push_back(vertex);
        }
        for (const std::size_t degree : {2, 3})
            while (choose(degree) > graph_.size() / least_yield)
                contract_chosen(order);
        return std::move(names_);
    }

private:
    // A round is worth its time if it takes one vertex in so many.
    static constexpr Index least_yield = 32;

    // Numbers the vertices that stay, and gives the others `none`. Returns how many those are.
    Index choose(std::size_t degree) {
        numbers_.resize(graph_.size());
        Index staying = 0;
        for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
            budget_.spend();
            const std::span<const Vertex> neighbours = graph_.of(vertex);
            const bool goes = neighbours.size() <= degree &&
                              std::none_of(neighbours.begin(), neighbours.end(), [&](Vertex other) {
                                  return other < vertex && numbers_[other] == none;
                              });
            numbers_[vertex] = goes ? none : staying++;
        }
        return graph_.size() - staying;
    }

    void contract_chosen(Array<Vertex> &order) {
        Adjacency rest;
        rest.heads.reserve(graph_.heads.size());
        assign(listed_by_, graph_.size(), none, budget_);
        for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
            budget_.spend();
            if (numbers_[vertex] == none) {
                order.push_back(names_[vertex]);
                continue;
            }
            const auto list = [&](Vertex other) {
                budget_.spend();
                if (other != vertex && std::exchange(listed_by_[other], vertex) != vertex)
                    rest.heads.push_back(numbers_[other]);
            };
            for (const Vertex neighbour : graph_.of(vertex)) {
                if (numbers_[neighbour] != none)
                    list(neighbour);
                else
                    std::ranges::for_each(graph_.of(neighbour), list);
            }
            rest.close_vertex();
            names_[numbers_[vertex]] = names_[vertex];
        }
        names_.resize(rest.size());
        graph_ = std::move(rest);
    }

    Adjacency &graph_;
    Budget &budget_;
    Array<Vertex> names_;
    Array<Vertex> numbers_;
    Array<Vertex> listed_by_;
};

// Puts a separator last, and does the same within each part that it leaves.
class Dissection {
public:
    Dissection(const Adjacency &graph, std::uint64_t allowance, Budget &budget)
        : graph_(graph), allowance_(allowance), budget_(budget), search_(budget) {}

    // Empty if the allowance does not do.
    Array<Vertex> run() {
        for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
            budget_.spend();
            order_.push_back(vertex);
            positions_.push_back(vertex);
        }
        split({0, graph_.size()}, graph_, {});
        const auto all_work = double(work_left_);
        while (!parts_.empty()) {
            if (host().report_preparing != nullptr &&
                host().report_preparing(1 - double(work_left_) / all_work))
                fail_interrupted();
            const Part part = parts_.back();
            parts_.pop_back();
            work_left_ -= work_for(part);
            copy(part);
            const std::span<const Vertex> separator = search_.find(copy_, largest_affordable());
            if (separator.empty())
                return {};
            allowance_ -= cube(separator.size());
            split(part, copy_, separator);
        }
        return std::move(order_);
    }

private:
    // A range of the order whose vertices are connected.
    struct Part {
        Index first;
        Index size;
    };
    // Up to this size, a part is ordered by degree.
    static constexpr Index small_part = 8;

    static std::uint64_t cube(std::uint64_t size) { return size * size * size; }
    static std::uint64_t work_for(Part part) {
        return std::uint64_t{part.size} * Index(std::bit_width(part.size / small_part));
    }
    Index largest_affordable() const {
        Index size = 0;
        for (Index bit = 1 << 20; bit > 0; bit /= 2)
            size += cube(size + bit) <= allowance_ ? bit : 0;
        return size;
    }

    // Numbers its vertices by their positions in it.
    void copy(Part part) {
        copy_.clear();
        for (Index at = 0; at < part.size; ++at) {
            for (const Vertex neighbour : graph_.of(order_[part.first + at])) {
                budget_.spend();
                if (const Index number = positions_[neighbour] - part.first; number < part.size)
                    copy_.heads.push_back(number);
            }
            copy_.close_vertex();
        }
    }

    // Each new part is in breadth-first order, which keeps neighbours close in memory and ends at a
    // far corner.
    void split(Part part, const Adjacency &graph, std::span<const Vertex> separator) {
        assign(is_placed_, part.size, std::uint8_t{0}, budget_);
        for (const Vertex vertex : separator)
            is_placed_[vertex] = 1;
        placed_.clear();
        const auto place = [&](Vertex vertex) {
            budget_.spend();
            if (std::exchange(is_placed_[vertex], 1) == 0)
                placed_.push_back(vertex);
        };
        for (Vertex root = 0; root < part.size; ++root) {
            const auto first = Index(placed_.size());
            place(root);
            for (Index at = first; at < placed_.size(); ++at)
                std::ranges::for_each(graph.of(placed_[at]), place);
            if (const Part piece{part.first + first, Index(placed_.size() - first)};
                piece.size > small_part) {
                parts_.push_back(piece);
                work_left_ += work_for(piece);
            } else {
                const auto key = [&](Vertex vertex) {
                    return std::pair(graph_.of(order_[part.first + vertex]).size(), vertex);
                };
                budget_.sort(placed_.begin() + first, placed_.end(),
                             [&](Vertex a, Vertex b) { return key(a) < key(b); });
            }
        }
        for (const Vertex vertex : separator)
            placed_.push_back(vertex);
        for (Vertex &vertex : placed_) {
            budget_.spend();
            vertex = order_[part.first + vertex];
        }
        for (Index at = 0; at < part.size; ++at) {
            budget_.spend();
            order_[part.first + at] = placed_[at];
            positions_[placed_[at]] = part.first + at;
        }
    }

    const Adjacency &graph_;
    std::uint64_t allowance_;
    Budget &budget_;
    SeparatorSearch search_;
    Array<Vertex> order_;
    Array<Index> positions_;
    Array<Part> parts_; // still to be split
    std::uint64_t work_left_ = 0;
    Adjacency copy_;
    Array<std::uint8_t> is_placed_;
    Array<Vertex> placed_;
};

} // namespace

Array<Vertex> contraction_order(Adjacency graph, std::uint64_t allowance, Budget &budget) {
    Array<Vertex> order;
    order.reserve(graph.size());
    const Array<Vertex> names = Peeler(graph, budget).run(order);
    const Array<Vertex> rest = Dissection(graph, allowance, budget).run();
    if (rest.size() != names.size())
        return {};
    for (const Vertex vertex : rest) {
        budget.spend();
        order.push_back(names[vertex]);
    }
    return order;
}

} // namespace kdsp
