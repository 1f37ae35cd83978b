// The core under test, with value types in place of its pointers and exceptions in place of codes.
#pragma once

#include "case.hpp"

#include <memory>
#include <stdexcept>

namespace oracle {

struct CoreError : std::runtime_error {
    explicit CoreError(KdspCode failure) : runtime_error(kdsp_core_message()), code(failure) {}
    KdspCode code;
};

struct Route {
    double cost, stretch, max_similarity;
    std::vector<std::int64_t> nodes, edges;
    std::vector<double> costs;

    bool operator==(const Route &) const = default;
};

struct Answer {
    std::vector<Route> routes;
    KdspStatus status;
    double gap;

    double total() const;
    bool operator==(const Answer &) const = default;
};

std::ostream &operator<<(std::ostream &out, const Answer &answer);

class Subject {
public:
    explicit Subject(const Case &input, std::size_t batch = 256);
    explicit Subject(std::span<const std::uint8_t> stored);

    Answer solve(const KdspQuery &query);
    Bytes store() const;
    KdspGraph *get() const { return graph_.get(); }

private:
    std::unique_ptr<KdspGraph, decltype(&kdsp_core_free)> graph_{nullptr, kdsp_core_free};
};

// Answers on a fresh graph.
Answer solve(const Case &input);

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
