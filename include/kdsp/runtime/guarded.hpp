// How exceptions become the codes of the C interface.
#pragma once

#include "kdsp/runtime/host.hpp"

#include <new>

namespace kdsp {

inline constinit const char *last_message = "";

template <class Work>
KdspCode guarded(Work work) noexcept {
    Failure failure{KDSP_INTERNAL, "unexpected exception"};
    try {
        work();
        return KDSP_OK;
    } catch (const Failure &caught) {
        failure = caught;
    } catch (const std::bad_alloc &) {
        failure = {KDSP_OUT_OF_MEMORY, "out of memory"};
    } catch (...) { // reported as an internal error
    }
    last_message = failure.message;
    return failure.code;
}

} // namespace kdsp
