// Behind the C interface: how exceptions become codes, and objects are made and freed.
#pragma once

#include "kdsp/runtime/host.hpp"
#include "kdsp/runtime/memory.hpp"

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

// For what the C interface hands out.
template <class Object, class... Arguments>
Object *create(Arguments... arguments) {
    return new (allocate(sizeof(Object))) Object(arguments...);
}

template <class Object>
void destroy(Object *object) noexcept {
    if (object == nullptr)
        return;
    // This may run inside a graph's call: to reclaim memory, or because the process is ending, and
    // then that graph may be gone.
    std::size_t unread = SIZE_MAX;
    const Account account(unread);
    object->~Object();
    release(object, sizeof(Object));
}

} // namespace kdsp
