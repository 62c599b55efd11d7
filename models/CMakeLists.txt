find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
# Prefer the static library, because each shared one adds to the time that a run takes to start.
find_library(PUGIXML_LIBRARY NAMES libpugixml.a pugixml REQUIRED)
find_path(PUGIXML_INCLUDE_DIR pugixml.hpp REQUIRED)
# Debian's static yaml-cpp cannot go into a shared object.
find_library(YAML_SHARED_LIBRARY yaml-cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/models/(physics/kernels|calibration/[^/]*).cpp$")

add_library(simrun_models STATIC ${sources})
compile_by_folder(simrun_models)
target_link_libraries(simrun_models
  PUBLIC simrun_engine
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${PUGIXML_LIBRARY} ${YAML_SHARED_LIBRARY})
target_include_directories(simrun_models SYSTEM PRIVATE ${PUGIXML_INCLUDE_DIR})
target_compile_options(simrun_models PRIVATE -fno-math-errno)

file(GLOB fit_sources CONFIGURE_DEPENDS calibration/*.cpp)
add_library(simrun_fit OBJECT ${fit_sources})
compile_by_folder(simrun_fit)
target_link_libraries(simrun_fit PRIVATE simrun_engine Eigen3::Eigen)
# Without optimisation, a fit that takes seconds would take many minutes.
target_compile_options(simrun_fit PRIVATE -O2 -fno-math-errno)
target_sources(simrun_models PRIVATE $<TARGET_OBJECTS:simrun_fit>)

# The plant is built once for each vector target; the CPU's widest is chosen at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(flags_Avx2 -mavx2)
  set(flags_Avx512 -mavx512f -mavx512dq)
  # With its generic tuning, GCC loads many values twice rather than keep them in a register.
  list(APPEND flags_Avx512 -mtune=icelake-server)
endif()
foreach(target Baseline Avx2 Avx512)
  add_library(simrun_kernels_${target} OBJECT physics/kernels.cpp)
  target_link_libraries(simrun_kernels_${target} PRIVATE simrun_engine)
  target_compile_definitions(simrun_kernels_${target} PRIVATE SIMRUN_TARGET=${target})
  # Optimised in every build type: a helper that is not inlined could be shared between targets.
  target_compile_options(simrun_kernels_${target} PRIVATE -O2 ${flags_${target}})
  target_sources(simrun_models PRIVATE $<TARGET_OBJECTS:simrun_kernels_${target}>)
endforeach()
