find_package(nlohmann_json REQUIRED)

add_executable(simrun-bare-loops bare_loops.cpp)
target_include_directories(simrun-bare-loops PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(simrun-bare-loops PRIVATE nlohmann_json::nlohmann_json)

add_executable(simrun-simulation-times simulation_times.cpp)
target_link_libraries(simrun-simulation-times PRIVATE simrun_simulation)

add_executable(simrun-own-controller EXCLUDE_FROM_ALL own_controller.cpp)
target_include_directories(simrun-own-controller PRIVATE ${PROJECT_BINARY_DIR}/include)
target_link_libraries(simrun-own-controller PRIVATE simrun_cli)
add_custom_target(benchmarks DEPENDS simrun-bare-loops simrun-simulation-times simrun-own-controller)

# Builds the kernel for one instruction set, with `lanes` cases in a register.
function(add_bare_kernel lanes)
  add_library(bare_kernel_${lanes} OBJECT bare_kernel.cpp)
  if(lanes GREATER 1)
    target_sources(bare_kernel_${lanes} PRIVATE bare_physical.cpp)
  endif()
  target_include_directories(bare_kernel_${lanes} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(bare_kernel_${lanes} PRIVATE BARE_LANES=${lanes})
  target_compile_options(bare_kernel_${lanes} PRIVATE $<$<CONFIG:Release>:-O3> -ffp-contract=off
                                                      -fno-tree-vectorize ${ARGN})
  target_link_libraries(simrun-bare-loops PRIVATE bare_kernel_${lanes})
endfunction()

add_bare_kernel(1)
add_bare_kernel(2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_bare_kernel(4 -mavx2)
  add_bare_kernel(8 -mavx512f -mavx512dq)
endif()
