# shellcheck shell=bash
# The sanitized build of the core in build/core, which tests, fuzzers and clang-tidy share.

configure_core() {
    cmake -S . -B build/core -DCMAKE_CXX_COMPILER=clang++ -DKDSP_SANITIZE=ON --log-level=WARNING >/dev/null
}

build_core() {
    configure_core && cmake --build build/core -j"$(nproc)" "$@" -- -s >/dev/null
}
