// What the import is doing, on standard error: a line for each phase, and on a terminal a bar.
#pragma once

#include <cstddef>
#include <string>

namespace importer {

void begin_phase(const std::string &description);

// The bar goes at its end.
class ProgressBar {
public:
    explicit ProgressBar(std::size_t total);
    ~ProgressBar();
    ProgressBar(const ProgressBar &) = delete;
    ProgressBar &operator=(const ProgressBar &) = delete;

    void update(std::size_t done) {
        if (done >= next_)
            draw(done);
    }

private:
    void draw(std::size_t done);

    std::size_t total_;
    std::size_t next_; // at which the bar changes
};

// With commas between the thousands.
std::string counted(std::size_t count);
inline std::string counted(std::size_t count, const std::string &noun) {
    return counted(count) + ' ' + noun + (count == 1 ? "" : "s");
}

} // namespace importer
