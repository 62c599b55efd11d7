cmake_minimum_required(VERSION 3.25)
project(simrun VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Deterministic simulator for battery-electric ground vehicles")

option(SIMRUN_TESTS "Build the tests and benchmarks" OFF)
option(SIMRUN_LINKS "Build simrun-serve, if ZeroMQ and protobuf are installed" ON)
option(SIMRUN_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(SIMRUN_UNITY "Compile the files of each folder as one unit" ON)
option(SIMRUN_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# The libraries can go into a shared object, such as a plugin or a Python module.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_COMPILE_WARNING_AS_ERROR ${SIMRUN_WERROR})

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(SIMRUN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

include(scripts/cmake/units.cmake)
add_subdirectory(engine)
add_subdirectory(models)
add_subdirectory(cli)
include(scripts/cmake/install.cmake)
if(SIMRUN_TESTS)
  add_subdirectory(tests)
endif()
