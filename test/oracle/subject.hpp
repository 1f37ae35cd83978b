// The core under test, with value types in place of its pointers and exceptions in place of codes.
#pragma once

#include "case.hpp"

#include <memory>
#include <stdexcept>

namespace oracle {

struct CoreError : std::runtime_error {
    explicit CoreError(KdspCode failure, const char *message = kdsp_core_message())
        : runtime_error(message), code(failure) {}
    KdspCode code;
};

// How much of an edge a route travels, in shares of the way along it.
struct Passage {
    std::int64_t tail;
    bool is_reversed; // which tells the two ways round a loop apart
    double from, to;

    bool operator==(const Passage &) const = default;
};

struct Route {
    double cost, stretch, max_similarity, path_size;
    Ids nodes, edges;
    std::vector<double> costs;
    std::vector<Passage> passages{}; // only in a case with points

    bool operator==(const Route &) const = default;
};

struct Answer {
    std::vector<Route> routes;
    KdspStatus status;
    double gap;
    int failed_leg;

    double total() const;
    bool operator==(const Answer &) const = default;
};

Answer copy_of(const KdspAnswer &raw);
// It points into the query.
KdspQuery view_of(const Query &query);

std::ostream &operator<<(std::ostream &out, const Answer &answer);

Bytes stored_form(const KdspGraph *graph);

class Subject {
public:
    explicit Subject(const Case &input, std::size_t batch = 256);
    explicit Subject(std::span<const std::uint8_t> stored);

    // On the image of a stored graph.
    static Subject shared(std::span<const std::uint8_t> stored);

    Subject &prepare();
    Answer solve(const Query &query);
    Bytes store() const { return stored_form(get()); }
    KdspGraph *get() const { return graph_.get(); }

private:
    Subject() = default;

    Bytes image_;
    std::unique_ptr<KdspGraph, decltype(&kdsp_core_free)> graph_{nullptr, kdsp_core_free};
};

// Answers on a fresh graph.
Answer solve(const Case &input);
// The same for a case with points, which the C interface does not take.
Answer solve_between_points(const Case &input);

// Replaces the last four bytes by the CRC-32C of the others.
void repair_checksum(Bytes &stored);

// The code with which the core fails in `work`, or KDSP_OK.
template <class Work>
KdspCode code_of(Work work) {
    try {
        work();
        return KDSP_OK;
    } catch (const CoreError &error) {
        return error.code;
    }
}

} // namespace oracle
