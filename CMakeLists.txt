# The PostgreSQL-free core with its unit tests, fuzzers and microbenchmarks.
# The extension itself is built and installed by the Makefile.
cmake_minimum_required(VERSION 3.18)
project(kdsp LANGUAGES CXX)

option(KDSP_SANITIZE "Check with ASan and UBSan; with Clang, build the fuzzers too" OFF)
option(KDSP_JOIN "Compile the files of a folder as one" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

if(KDSP_SANITIZE)
    add_compile_options(-O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS
                        -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
elseif(NOT CMAKE_BUILD_TYPE)
    add_compile_options(-O2 -g)
endif()

# As in the Makefile, the files of a folder are compiled as one.
function(join_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${KDSP_JOIN} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        get_filename_component(folder ${source} DIRECTORY)
        get_filename_component(folder ${folder} NAME)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(kdsp_core STATIC ${core_sources})
target_include_directories(kdsp_core PUBLIC include)
join_by_folder(kdsp_core)

file(GLOB oracle_sources CONFIGURE_DEPENDS test/oracle/*.cpp)
add_library(oracle STATIC ${oracle_sources})
target_include_directories(oracle PUBLIC test/oracle)
target_link_libraries(oracle PUBLIC kdsp_core)
join_by_folder(oracle)

enable_testing()
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)
file(GLOB unit_sources CONFIGURE_DEPENDS test/unit/*.cpp)
add_executable(unit_tests ${unit_sources})
# The time goes into the core and the oracle; these files would only compile more slowly.
target_compile_options(unit_tests PRIVATE -O0 -fno-sanitize=all)
target_link_libraries(unit_tests PRIVATE oracle GTest::gtest_main rapidcheck)
join_by_folder(unit_tests)
gtest_discover_tests(unit_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)

if(KDSP_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(kdsp_core PRIVATE -fsanitize=fuzzer-no-link)
    foreach(fuzzer solvers stored_graph)
        add_executable(fuzz_${fuzzer} test/fuzz/${fuzzer}.cpp)
        target_link_libraries(fuzz_${fuzzer} PRIVATE oracle)
        target_link_options(fuzz_${fuzzer} PRIVATE -fsanitize=fuzzer)
        add_test(NAME Fuzz.${fuzzer}
                 COMMAND fuzz_${fuzzer} -seed=1 -runs=5000 -max_len=400 -len_control=0 -timeout=60)
    endforeach()
endif()

find_package(benchmark REQUIRED)
add_executable(microbench bench/micro/core.cpp)
target_link_libraries(microbench PRIVATE oracle benchmark::benchmark_main)

# Only so that clang-tidy knows its flags.
find_package(PostgreSQL)
file(GLOB importer_sources CONFIGURE_DEPENDS tools/importer/*.cpp)
add_library(importer OBJECT EXCLUDE_FROM_ALL ${importer_sources})
target_include_directories(importer SYSTEM PRIVATE ${PostgreSQL_INCLUDE_DIRS})
