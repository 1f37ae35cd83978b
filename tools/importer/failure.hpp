#pragma once

#include <stdexcept>

namespace importer {

// Ends the import, with a message for the user.
struct Failure : std::runtime_error {
    using runtime_error::runtime_error;
};

} // namespace importer
