#include "kdsp/runtime/memory.hpp"

#include "kdsp/runtime/host.hpp"
#include "kdsp/runtime/spare_blocks.hpp"

#include <cstdlib>

// Large blocks are mapped directly: they go back to the system when freed, and huge pages save
// most of the page faults of building a graph. AddressSanitizer guards only what malloc gives.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define KDSP_MALLOC_ONLY
#endif
#endif
#if !defined(__linux__) || defined(__SANITIZE_ADDRESS__)
#define KDSP_MALLOC_ONLY
#endif
#ifndef KDSP_MALLOC_ONLY
#include <sys/mman.h>
#endif

namespace kdsp {
namespace {

constinit std::size_t *current_balance = nullptr;
constinit SpareBlocks spare_blocks;

#ifdef KDSP_MALLOC_ONLY
bool is_kept(std::size_t /*bytes*/) {
    return false;
}
bool is_mapped(std::size_t /*bytes*/) {
    return false;
}
void *map(std::size_t /*bytes*/, Contents /*contents*/) {
    return nullptr;
}
void *remap(void * /*block*/, std::size_t /*old_bytes*/, std::size_t /*new_bytes*/) {
    return nullptr;
}
void unmap(void * /*block*/, std::size_t /*bytes*/) {}
#else
constexpr std::size_t huge_page = std::size_t{2} << 20;

bool is_mapped(std::size_t bytes) {
    return bytes >= huge_page;
}
bool is_kept(std::size_t bytes) {
    return bytes >= SpareBlocks::smallest && !is_mapped(bytes);
}
std::size_t whole_pages(std::size_t bytes) {
    return (bytes + huge_page - 1) / huge_page * huge_page;
}
void *map(std::size_t bytes, Contents contents) {
    void *block = mmap(nullptr, whole_pages(bytes), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        return nullptr;
    // A long trip touches much of a city's arrays, and would fault on every small page.
    const bool saves_memory = contents == Contents::sparse && bytes > 4 * huge_page;
    madvise(block, whole_pages(bytes), saves_memory ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
    return block;
}
void *remap(void *block, std::size_t old_bytes, std::size_t new_bytes) {
    void *moved = mremap(block, whole_pages(old_bytes), whole_pages(new_bytes), MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? nullptr : moved;
}
void unmap(void *block, std::size_t bytes) {
    munmap(block, whole_pages(bytes));
}
#endif

void *obtain(std::size_t bytes, Contents contents) {
    if (is_mapped(bytes))
        return map(bytes, contents);
    if (is_kept(bytes)) {
        if (void *block = spare_blocks.take(bytes))
            return contents == Contents::undefined ? block : std::memset(block, 0, bytes);
        bytes = SpareBlocks::capacity(bytes);
    }
    return contents == Contents::undefined ? std::malloc(bytes) : std::calloc(bytes, 1);
}

void give_back(void *block, std::size_t bytes) {
    if (is_mapped(bytes))
        unmap(block, bytes);
    else if (is_kept(bytes))
        spare_blocks.put(block, bytes);
    else
        std::free(block);
}

[[noreturn]] void fail_out_of_memory() {
    throw Failure{KDSP_OUT_OF_MEMORY, "out of memory"};
}

// Throws unless `bytes` more fit under the limit.
void make_room(std::size_t bytes) {
    KdspHost &state = host();
    if (state.fail_allocation > 0 && --state.fail_allocation == 0)
        fail_out_of_memory();
    while (bytes > state.memory_limit - std::min(state.memory_used, state.memory_limit))
        if (state.reclaim_memory == nullptr || !state.reclaim_memory())
            throw Failure{KDSP_OVER_LIMIT, "memory limit exceeded"};
    spare_blocks.trim(state.memory_limit - state.memory_used - bytes);
}

void book(std::size_t old_bytes, std::size_t new_bytes) {
    KdspHost &state = host();
    state.memory_used += new_bytes - old_bytes;
    state.memory_peak = std::max(state.memory_peak, state.memory_used);
    if (current_balance != nullptr)
        *current_balance += new_bytes - old_bytes;
}

} // namespace

void *allocate(std::size_t bytes, Contents contents) {
    if (bytes == 0)
        return nullptr;
    make_room(bytes);
    void *block = obtain(bytes, contents);
    if (block == nullptr)
        fail_out_of_memory();
    book(0, bytes);
    return block;
}

void *reallocate(void *block, std::size_t old_bytes, std::size_t new_bytes) {
    if (old_bytes == 0 || new_bytes == 0) {
        release(block, old_bytes);
        return allocate(new_bytes);
    }
    if (new_bytes > old_bytes)
        make_room(new_bytes - old_bytes);
    void *moved = nullptr;
    if (is_kept(old_bytes) && is_kept(new_bytes) &&
        SpareBlocks::capacity(old_bytes) == SpareBlocks::capacity(new_bytes)) {
        moved = block;
    } else if (is_kept(old_bytes) || is_kept(new_bytes) ||
               is_mapped(old_bytes) != is_mapped(new_bytes)) {
        moved = obtain(new_bytes, Contents::undefined);
        if (moved != nullptr) {
            std::memcpy(moved, block, std::min(old_bytes, new_bytes));
            give_back(block, old_bytes);
        }
    } else {
        moved = is_mapped(old_bytes) ? remap(block, old_bytes, new_bytes)
                                     : std::realloc(block, new_bytes);
    }
    if (moved == nullptr)
        fail_out_of_memory();
    book(old_bytes, new_bytes);
    return moved;
}

void release(void *block, std::size_t bytes) noexcept {
    give_back(block, bytes);
    book(bytes, 0);
}

Account::Account(std::size_t &balance) noexcept
    : outer_(std::exchange(current_balance, &balance)) {}

Account::~Account() {
    current_balance = outer_;
}

} // namespace kdsp
