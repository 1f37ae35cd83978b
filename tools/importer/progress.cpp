#include "progress.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <unistd.h>

namespace importer {
namespace {

constexpr int bar_width = 50;

} // namespace

void begin_phase(const std::string &description) {
    static const auto started = std::chrono::steady_clock::now();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    std::fprintf(stderr, "[%5.1f s] %s\n", elapsed.count(), description.c_str());
}

ProgressBar::ProgressBar(std::size_t total)
    : total_(std::max<std::size_t>(total, 1)), next_(isatty(STDERR_FILENO) != 0 ? 0 : SIZE_MAX) {
    update(0);
}

ProgressBar::~ProgressBar() {
    if (next_ != SIZE_MAX)
        std::fprintf(stderr, "\r%*s\r", bar_width + 7, "");
}

void ProgressBar::draw(std::size_t done) {
    const std::size_t percent = 100 * std::min(done, total_) / total_;
    const std::string bar(percent * bar_width / 100, '=');
    std::fprintf(stderr, "\r[%-*s] %3zu%%", bar_width, bar.c_str(), percent);
    next_ = (percent + 1) * total_ / 100 + 1;
}

std::string counted(std::size_t count) {
    std::string digits = std::to_string(count);
    for (std::size_t at = digits.size(); at > 3;)
        digits.insert(at -= 3, 1, ',');
    return digits;
}

} // namespace importer
