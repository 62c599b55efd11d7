# The binary of the FMI units that `simrun export` writes, and the files that go with it.
file(GLOB unit_sources CONFIGURE_DEPENDS *.cpp)
if(SIMRUN_SANITIZE)
  # An importer without the sanitizers could not load it. This target lets clang-tidy see it.
  add_library(simrun-fmi OBJECT EXCLUDE_FROM_ALL ${unit_sources})
  target_link_libraries(simrun-fmi PRIVATE simrun_simulation)
  return()
endif()

set(parts ${PROJECT_BINARY_DIR}/share/simrun/fmi)
add_library(simrun-fmi MODULE ${unit_sources} ../exports/fmi_variables.cpp)
compile_by_folder(simrun-fmi)
set_source_files_properties(libraries.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(simrun-fmi PROPERTIES
  OUTPUT_NAME unit PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${parts}
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
find_library(static_yaml_library NAMES libyaml-cpp.a yaml-cpp REQUIRED)
target_link_libraries(simrun-fmi PRIVATE simrun_built_in simrun_simulation simrun_models
                                         ${static_yaml_library})
# An importer may bring an older C++ library of its own, so the unit neither needs nor shows one.
target_link_options(simrun-fmi PRIVATE -static-libstdc++ -static-libgcc
  LINKER:--as-needed,--no-undefined,--gc-sections,--strip-all
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
cmake_language(DEFER DIRECTORY ${PROJECT_SOURCE_DIR} CALL add_dependencies simrun simrun-fmi)

# SLEEF comes only as a shared library, so a unit carries it, under the name that the loader seeks.
find_library(sleef_library sleef REQUIRED)
file(REAL_PATH ${sleef_library} sleef_file)
string(REGEX MATCH "libsleef\\.so(\\.[0-9]+)?" sleef_name ${sleef_file})
configure_file(${sleef_file} ${parts}/libraries/${sleef_name} COPYONLY)

configure_file(license.txt ${parts}/licenses/license.txt COPYONLY)
foreach(package libfmt libpugixml libsleef libtomlplusplus libxxhash libyaml-cpp nlohmann-json3)
  if(EXISTS /usr/share/doc/${package}-dev/copyright)
    configure_file(/usr/share/doc/${package}-dev/copyright ${parts}/licenses/${package}.txt COPYONLY)
  endif()
endforeach()

# As plain files, which packaging leaves alone, so every installation of a build exports alike.
install(DIRECTORY ${parts} DESTINATION share/simrun)
