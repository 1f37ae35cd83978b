#include "database.hpp"

#include "failure.hpp"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <unistd.h>

namespace importer {
namespace {

using namespace std::literals;

constexpr std::array ending_signals{SIGINT, SIGTERM, SIGHUP};

PGcancel *cancel_request = nullptr;

extern "C" void interrupt(int /*signal*/) {
    constexpr std::string_view message = "Interrupted.\n";
    std::array<char, 256> ignored{};
    // NOLINTNEXTLINE(bugprone-signal-handler): libpq allows this one
    PQcancel(cancel_request, ignored.data(), int(ignored.size()));
    _exit(write(STDERR_FILENO, message.data(), message.size()) < 0 ? 2 : 1);
}

void show_warning(void * /*context*/, const PGresult *notice) {
    if (const char *severity = PQresultErrorField(notice, PG_DIAG_SEVERITY_NONLOCALIZED);
        severity != nullptr && severity == "WARNING"sv)
        std::fputs(PQresultErrorMessage(notice), stderr);
}

// Of the character that a text begins with; 0 if that is not UTF-8.
std::size_t character_size(std::string_view text) {
    const auto first = std::uint8_t(text[0]);
    const auto size = std::size_t(std::countl_one(first));
    if (size == 0)
        return 1;
    if (size == 1 || size > std::min<std::size_t>(4, text.size()))
        return 0;
    std::uint32_t code = first & (0x7fU >> size);
    for (const char byte : text.substr(1, size - 1)) {
        if ((byte & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (byte & 0x3fU);
    }
    const std::uint32_t least = std::array{0x80U, 0x800U, 0x10000U}[size - 2];
    return code >= least && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? size : 0;
}

} // namespace

Database::Database()
    : connection_(PQconnectdb("client_encoding=UTF8 fallback_application_name=kdsp-import-osm"),
                  PQfinish) {
    if (PQstatus(connection_.get()) != CONNECTION_OK)
        fail();
    PQsetNoticeReceiver(connection_.get(), show_warning, nullptr);
    cancel_request = PQgetCancel(connection_.get());
    for (const int ending : ending_signals)
        if (std::signal(ending, interrupt) == SIG_IGN && ending == SIGHUP)
            std::signal(ending, SIG_IGN); // under nohup
}

void Database::fail() const {
    std::string message = PQerrorMessage(connection_.get());
    message.erase(message.find_last_not_of('\n') + 1);
    throw Failure(message);
}

Database::Result Database::checked(PGresult *result) const {
    Result owner(result, PQclear);
    if (PQresultStatus(result) == PGRES_FATAL_ERROR)
        fail();
    return owner;
}

std::vector<std::string> Database::run(const std::string &sql,
                                       const std::vector<std::string> &parameters) {
    std::vector<const char *> values;
    values.reserve(parameters.size());
    for (const std::string &parameter : parameters)
        values.push_back(parameter.c_str());
    const Result result =
        checked(values.empty() ? PQexec(connection_.get(), sql.c_str())
                               : PQexecParams(connection_.get(), sql.c_str(), int(values.size()),
                                              nullptr, values.data(), nullptr, nullptr, 0));
    std::vector<std::string> column(std::size_t(PQntuples(result.get())));
    for (std::size_t row = 0; row < column.size(); ++row)
        column[row] = PQgetvalue(result.get(), int(row), 0);
    return column;
}

void Database::commit() {
    for (const int ending : ending_signals)
        std::signal(ending, SIG_IGN);
    run("COMMIT");
}

std::string Database::quoted(char *text) const {
    if (text == nullptr)
        fail();
    return std::unique_ptr<char, decltype(&PQfreemem)>(text, PQfreemem).get();
}

std::string Database::identifier(const std::string &name) const {
    return quoted(PQescapeIdentifier(connection_.get(), name.data(), name.size()));
}

std::string Database::literal(const std::string &text) const {
    return quoted(PQescapeLiteral(connection_.get(), text.data(), text.size()));
}

void Database::make_storable(std::span<std::string> texts) {
    const bool takes_all = PQparameterStatus(connection_.get(), "server_encoding") == "UTF8"sv;
    std::map<std::string, bool> is_known;
    const auto takes = [&](const std::string &character) {
        const auto [entry, is_new] = is_known.try_emplace(character);
        if (is_new)
            entry->second = PQresultStatus(Result(PQexec(connection_.get(),
                                                         ("SELECT '" + character + "'").c_str()),
                                                  PQclear)
                                               .get()) == PGRES_TUPLES_OK;
        return entry->second;
    };
    for (std::string &text : texts)
        for (std::size_t at = 0, size = 0; at < text.size(); at += size) {
            size = character_size(std::string_view(text).substr(at));
            if (size == 0 || (size > 1 && !takes_all && !takes(text.substr(at, size)))) {
                text.replace(at, std::max<std::size_t>(size, 1), 1, '?');
                size = 1;
            }
        }
}

Copy::Copy(Database &database, const std::string &table_and_columns)
    : database_(database), bytes_("PGCOPY\n\377\r\n\0\0\0\0\0\0\0\0\0"s) {
    database.run("COPY " + table_and_columns + " FROM STDIN (FORMAT binary, FREEZE)");
}

// The highest byte first.
void Copy::append(std::uint64_t bits, std::size_t size) {
    std::array<char, sizeof bits> bytes{};
    for (std::size_t at = 0; at < bytes.size(); ++at)
        bytes[at] = char(bits >> 8 * (bytes.size() - 1 - at));
    bytes_.append(std::string_view(bytes.data(), bytes.size()).substr(bytes.size() - size));
}

void Copy::add(std::string_view text) {
    append(std::int32_t(text.size()));
    bytes_ += text;
}

void Copy::add(const std::vector<std::int64_t> &array) {
    constexpr std::int32_t bigint = 20;
    const auto count = std::int32_t(array.size());
    // The size, one dimension, no NULL, the type, and the dimension's length and first index.
    for (const std::int32_t word : {20 + 12 * count, 1, 0, bigint, count, 1})
        append(word);
    for (const std::int64_t element : array)
        add(element);
}

// As extended well-known binary.
void Copy::add(Line line) {
    constexpr std::uint32_t with_srid = 0x20000000;
    const bool is_point = line.points.size() == 1;
    append(std::int32_t((is_point ? 9 : 13) + 16 * line.points.size()));
    append(std::uint8_t{0});
    append(with_srid | (is_point ? 1 : 2));
    append(std::uint32_t{4326});
    if (!is_point)
        append(std::uint32_t(line.points.size()));
    for (const Location point : line.points) {
        append(point.lon());
        append(point.lat());
    }
}

void Copy::flush() {
    if (PQputCopyData(database_.connection_.get(), bytes_.data(), int(bytes_.size())) != 1)
        database_.fail();
    bytes_.clear();
}

void Copy::finish() {
    append(std::int16_t{-1});
    flush();
    if (PQputCopyEnd(database_.connection_.get(), nullptr) != 1)
        database_.fail();
    while (PGresult *result = PQgetResult(database_.connection_.get()))
        database_.checked(result);
}

} // namespace importer
