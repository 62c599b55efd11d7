find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sleef REQUIRED sleef)
pkg_check_modules(xxhash REQUIRED libxxhash)
# Only libzip's header is needed, as input/zip.cpp loads the library on first use.
find_path(ZIP_INCLUDE_DIR zip.h REQUIRED)
# Prefer the static library, because each shared one adds to the time that a run takes to start.
find_library(PUGIXML_LIBRARY NAMES libpugixml.a pugixml REQUIRED)
find_path(PUGIXML_INCLUDE_DIR pugixml.hpp REQUIRED)

# All that runs a scenario or a sweep in memory. It needs no HDF5.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "^${CMAKE_CURRENT_SOURCE_DIR}/(store|analysis)/")
add_library(simrun_engine STATIC ${sources})
compile_by_folder(simrun_engine)
target_include_directories(simrun_engine PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(simrun_engine PUBLIC cxx_std_20)
# A fused multiply-add rounds once instead of twice, so results would depend on the CPU.
target_compile_options(simrun_engine PUBLIC -ffp-contract=off)
# A saved state names the build that wrote it by this ID.
target_link_options(simrun_engine INTERFACE LINKER:--build-id)
target_link_libraries(simrun_engine
  PUBLIC fmt::fmt
  PRIVATE tomlplusplus::tomlplusplus Threads::Threads
          # By their paths, so that users of the installed library need not find them again.
          ${sleef_LINK_LIBRARIES} ${xxhash_LINK_LIBRARIES} ${PUGIXML_LIBRARY} ${CMAKE_DL_LIBS})
target_include_directories(simrun_engine SYSTEM PRIVATE ${sleef_INCLUDE_DIRS} ${xxhash_INCLUDE_DIRS}
                           ${PUGIXML_INCLUDE_DIR} ${ZIP_INCLUDE_DIR})
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS SIMRUN_VERSION="${PROJECT_VERSION}")

# Writing, reading and comparing result files.
set(HDF5_USE_STATIC_LIBRARIES ON)  # The shared library takes longer to load than most runs take.
find_package(HDF5 REQUIRED COMPONENTS C)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS store/*.cpp analysis/*.cpp)
add_library(simrun_store STATIC ${sources})
compile_by_folder(simrun_store)
target_link_libraries(simrun_store PUBLIC simrun_engine PRIVATE ${HDF5_C_LIBRARIES})
target_include_directories(simrun_store SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS})
