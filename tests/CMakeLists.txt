find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(simrun-tests ${sources})
target_compile_definitions(simrun-tests PRIVATE SIMRUN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(simrun-tests PRIVATE -O0)  # most of their cost is in compiling them
target_link_libraries(simrun-tests PRIVATE simrun_models doctest::doctest)

add_subdirectory(bench)
