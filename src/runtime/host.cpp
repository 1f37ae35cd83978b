#include "kdsp/runtime/host.hpp"

namespace kdsp {

KdspHost &host() noexcept {
    static constinit KdspHost instance{nullptr, nullptr, nullptr, nullptr, SIZE_MAX, 0, 0, 0};
    return instance;
}

} // namespace kdsp
