// The process around the core, and how the core fails towards it.
#pragma once

#include "kdsp/core.h"

namespace kdsp {

KdspHost &host() noexcept;

// Thrown anywhere in the core and caught at the C interface. The message is a literal, so that
// failing needs no memory.
struct Failure {
    KdspCode code;
    const char *message;
};

[[noreturn]] inline void fail_interrupted() {
    throw Failure{KDSP_INTERRUPTED, "interrupted"};
}

} // namespace kdsp
