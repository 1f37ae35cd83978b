# shellcheck shell=bash
# The sanitized build of the core in build/core, which tests and fuzzers share.

# Usage: configure_core FOLDER [OPTION...]
configure_core() {
    cmake -S . -B "$@" -DCMAKE_CXX_COMPILER=clang++ -DKDSP_SANITIZE=ON --log-level=WARNING >/dev/null
}

build_core() {
    configure_core build/core && cmake --build build/core -j"$(nproc)" "$@" -- -s >/dev/null
}
