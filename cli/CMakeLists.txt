find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
# MCAP files need these two. Static libraries add nothing to the time that every run takes to start.
find_library(zstd_library NAMES libzstd.a zstd REQUIRED)
find_library(zlib_library NAMES libz.a z REQUIRED)

# simrun::Simulation, which links without HDF5 and CLI11.
add_library(simrun_simulation STATIC library/simulation.cpp)
target_link_libraries(simrun_simulation PUBLIC simrun_models)

add_library(simrun_built_in OBJECT EXCLUDE_FROM_ALL built_in_libraries.cpp)
target_link_libraries(simrun_built_in PRIVATE simrun_engine tomlplusplus::tomlplusplus)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE
     REGEX "/(main|built_in_libraries|library/simulation).cpp$|/links/external/")

# A front end that is a shared object of its own brings its own build file.
file(GLOB front_ends CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(file ${front_ends})
  cmake_path(GET file PARENT_PATH folder)
  add_subdirectory(${folder})
  list(FILTER sources EXCLUDE REGEX "^${folder}/")
endforeach()

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
list(FILTER commands EXCLUDE REGEX "/command_line.cpp$")
foreach(file ${commands})
  cmake_path(GET file STEM name)
  string(APPEND declarations "std::unique_ptr<Command> ${name}_command();\n")
  string(APPEND entries "  commands.push_back({\"${name}\", ${name}_command()});\n")
endforeach()
configure_file(commands/all_commands.cpp.in all_commands.cpp @ONLY)

add_library(simrun_cli STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/all_commands.cpp)
compile_by_folder(simrun_cli)
# CLI11 is slow to compile, so a change to a command should not compile it again.
set_source_files_properties(commands/command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(simrun_cli PUBLIC simrun_simulation simrun_store
                                 PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> Threads::Threads
                                         ${zstd_library} ${zlib_library})

add_executable(simrun main.cpp)
target_link_libraries(simrun PRIVATE simrun_cli)

# Loading shared libraries would take longer than a short run does, so the program holds all that
# it can. Whole archives come first, which leaves their shared forms unused.
if(NOT SIMRUN_SANITIZE)
  target_link_libraries(simrun PRIVATE simrun_built_in)
  target_link_options(simrun PRIVATE -static-libstdc++ -static-libgcc
                                     LINKER:--as-needed,--gc-sections)
  foreach(name yaml-cpp sz aec z)
    find_library(${name}_archive lib${name}.a)
    if(${name}_archive)
      target_link_options(simrun PRIVATE
        LINKER:--whole-archive,${${name}_archive},--no-whole-archive)
    endif()
  endforeach()
  include(CheckLinkerFlag)
  check_linker_flag(CXX LINKER:--fatal-warnings,-z,pack-relative-relocs can_pack_relocations)
  if(can_pack_relocations)
    target_link_options(simrun PRIVATE LINKER:-z,pack-relative-relocs)
  endif()
endif()

# The same program with the links that need ZeroMQ and protobuf; `simrun serve` hands over to it.
find_package(PkgConfig REQUIRED)
pkg_check_modules(links IMPORTED_TARGET libzmq protobuf-lite)
find_path(cppzmq_folder zmq.hpp)
if(SIMRUN_LINKS AND links_FOUND AND cppzmq_folder)
  file(GLOB_RECURSE external_links CONFIGURE_DEPENDS links/external/*.cpp)
  add_executable(simrun-serve main.cpp ${external_links})
  compile_by_folder(simrun-serve)
  target_include_directories(simrun-serve SYSTEM PRIVATE ${cppzmq_folder})
  target_link_libraries(simrun-serve PRIVATE simrun_cli PkgConfig::links)
elseif(SIMRUN_LINKS)
  message(STATUS "Without ZeroMQ and protobuf, `simrun serve` has only the UDP vehicle bus")
endif()

# The build tree has the same data folder as an installation.
set(data ${PROJECT_BINARY_DIR}/share/simrun)
file(MAKE_DIRECTORY ${data}/python)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts/simrun ${data}/python/simrun SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scenarios ${data}/scenarios SYMBOLIC)
