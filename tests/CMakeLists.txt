find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(simrun-tests ${sources})
compile_by_folder(simrun-tests)
target_compile_definitions(simrun-tests PRIVATE SIMRUN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(simrun-tests PRIVATE -O0)  # most of their cost is in compiling them
target_link_libraries(simrun-tests PRIVATE simrun_simulation doctest::doctest)

# The tests build the examples against an installation; these targets let clang-tidy see them.
foreach(example governor lookahead)
  add_executable(${example} EXCLUDE_FROM_ALL ../docs/examples/${example}/${example}.cpp)
  target_include_directories(${example} PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_link_libraries(${example} PRIVATE simrun_cli)
endforeach()

# scripts/fuzz builds these by themselves; this target lets clang-tidy see them.
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*_fuzz.cpp)
add_library(simrun-fuzz-sources OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
target_link_libraries(simrun-fuzz-sources PRIVATE simrun_engine)
target_compile_definitions(simrun-fuzz-sources PRIVATE SIMRUN_FUZZ_UNLINKED)

add_subdirectory(bench)
