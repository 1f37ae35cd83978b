// A connection by libpq, and COPY in its binary form. Errors are thrown as Failures.
#pragma once

#include "objects.hpp"

#include <bit>
#include <libpq-fe.h>
#include <memory>
#include <optional>
#include <string>

namespace importer {

class Database {
public:
    // To where PGHOST, PGSERVICE and the like say. From then on, a signal cancels what the server
    // is doing and ends the process, so that an open transaction leaves nothing.
    Database();

    // Returns the first column of its rows. Without parameters it can be several statements.
    std::vector<std::string> run(const std::string &sql,
                                 const std::vector<std::string> &parameters = {});
    // No signal can make this look as if it had not happened.
    void commit();

    std::string identifier(const std::string &name) const;
    std::string literal(const std::string &text) const;
    // Replaces the bytes that are not UTF-8, and the characters that the database's encoding lacks.
    // Not within a transaction.
    void make_storable(std::span<std::string> texts);

private:
    friend class Copy;
    using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

    Result checked(PGresult *result) const;
    [[noreturn]] void fail() const;
    std::string quoted(char *text) const;

    std::unique_ptr<PGconn, decltype(&PQfinish)> connection_;
};

// Into a table that this transaction has made. A row's values must have the types of its columns.
class Copy {
public:
    struct Line {
        std::span<const Location> points; // one makes a point
    };

    Copy(Database &database, const std::string &table_and_columns);

    template <class... Values>
    void add_row(const Values &...values) {
        append(std::int16_t(sizeof...(values)));
        (add(values), ...);
        if (bytes_.size() >= chunk_bytes)
            flush();
    }
    void finish();

private:
    static constexpr std::size_t chunk_bytes = 1 << 16;

    void append(std::uint64_t bits, std::size_t size);
    template <class Number>
    void append(Number number) {
        if constexpr (std::is_same_v<Number, double>)
            append(std::bit_cast<std::uint64_t>(number), sizeof number);
        else
            append(std::uint64_t(number), sizeof number);
    }
    template <class Number>
    requires std::is_arithmetic_v<Number>
    void add(Number number) {
        append(std::int32_t{sizeof number});
        append(number);
    }
    template <class Value>
    void add(const std::optional<Value> &value) {
        value ? add(*value) : append(std::int32_t{-1});
    }
    void add(std::string_view text);
    void add(const std::vector<std::int64_t> &array);
    void add(Line line);
    void flush();

    Database &database_;
    std::string bytes_;
};

} // namespace importer
