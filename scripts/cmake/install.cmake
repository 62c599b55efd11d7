# `cmake --install`, `find_package(simrun)` and the Debian package.
include(CMakePackageConfigHelpers)

# The program looks for its data at ../share/simrun, so these places are fixed below the prefix.
set(data share/simrun)
set(package lib/cmake/simrun)

set(programs simrun)
if(TARGET simrun-serve)
  list(APPEND programs simrun-serve)
elseif(SIMRUN_LINKS)
  # Watching for the headers makes CMake look again once ZeroMQ and protobuf have been installed.
  foreach(folder ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} ${CMAKE_INCLUDE_PATH})
    file(GLOB awaited CONFIGURE_DEPENDS ${folder}/zmq.h* ${folder}/google/protobuf/message_lite.h*)
  endforeach()
endif()
add_custom_target(programs DEPENDS ${programs})
add_custom_target(installed DEPENDS ${programs})  # all that is installed, and none of the tests
if(TARGET simrun-python)
  add_dependencies(installed simrun-python)
endif()

install(TARGETS ${programs} DESTINATION bin)
install(DIRECTORY scenarios DESTINATION ${data})
install(DIRECTORY scripts/simrun DESTINATION ${data}/python PATTERN __pycache__ EXCLUDE)
include(${CMAKE_CURRENT_LIST_DIR}/dygraphs.cmake)
install(FILES README.md DESTINATION share/doc/simrun)
install(DIRECTORY docs DESTINATION share/doc/simrun PATTERN build EXCLUDE PATTERN results EXCLUDE)
# The pages link to ../scenarios/.
install(CODE "
  file(CREATE_LINK ../../simrun/scenarios
       \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/share/doc/simrun/scenarios\" SYMBOLIC)")
install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/manual.cmake)
install(CODE "unlink_absent_files_in_pages(\"${PROJECT_SOURCE_DIR}\"
                \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/share/doc/simrun\")")
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  install(CODE "install_man_page(\"\${CMAKE_INSTALL_PREFIX}/share/man/man1/simrun.1\"
                  ${CMAKE_CROSSCOMPILING_EMULATOR} \"$<TARGET_FILE:simrun>\")")
endif()

set(completion scripts/completion/simrun)
install(FILES ${completion}.bash DESTINATION share/bash-completion/completions RENAME simrun)
install(FILES ${completion}.fish DESTINATION share/fish/vendor_completions.d)
install(FILES ${completion}.zsh DESTINATION share/zsh/site-functions RENAME _simrun)

# The public headers, and only those that they include.
foreach(name simrun simulation)
  set(public ${PROJECT_BINARY_DIR}/include/simrun/${name}.hpp)
  file(CONFIGURE OUTPUT ${public} CONTENT "#include \"cli/${name}.hpp\"\n")
  install(FILES ${public} DESTINATION include/simrun)
  list(APPEND unread ${public})
endforeach()
while(unread)
  list(POP_FRONT unread header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(STRINGS ${header} includes REGEX "^#include \"")
  list(TRANSFORM includes REPLACE "^#include \"([^\"]*)\".*" "\\1")
  foreach(included ${includes})
    if(NOT included IN_LIST installed)
      cmake_path(GET included PARENT_PATH folder)
      install(FILES ${included} DESTINATION include/simrun/detail/${folder})
      list(APPEND installed ${included})
      list(APPEND unread ${included})
    endif()
  endforeach()
endwhile()

set_target_properties(simrun_simulation PROPERTIES EXPORT_NAME simulation)
set_target_properties(simrun_cli PROPERTIES EXPORT_NAME simrun)
target_compile_definitions(simrun_cli
  INTERFACE $<INSTALL_INTERFACE:SIMRUN_DATA_FOLDER="$<INSTALL_PREFIX>/${data}">)
install(TARGETS simrun_engine simrun_store simrun_models simrun_simulation simrun_cli
        EXPORT simrunTargets
        DESTINATION lib INCLUDES DESTINATION include include/simrun/detail)
install(EXPORT simrunTargets NAMESPACE simrun:: DESTINATION ${package})
write_basic_package_version_file(simrunConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES scripts/cmake/simrunConfig.cmake ${PROJECT_BINARY_DIR}/simrunConfigVersion.cmake
        DESTINATION ${package})

# Under /usr, Debian's Python and zsh look in folders of their own.
install(CODE "
  if(CMAKE_INSTALL_PREFIX MATCHES \"/usr$\")
    set(site \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/python3/dist-packages\")
    file(MAKE_DIRECTORY \"\${site}\")
    file(CREATE_LINK ../../../${data}/python/simrun \"\${site}/simrun\" SYMBOLIC)
    set(zsh \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/share/zsh/vendor-completions\")
    file(MAKE_DIRECTORY \"\${zsh}\")
    file(CREATE_LINK ../site-functions/_simrun \"\${zsh}/_simrun\" SYMBOLIC)
  endif()")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The simrun maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs scenarios at a fixed step, logs them to HDF5, and sweeps their parameters.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libzip4, python3 (>= 3.11), python3-h5py, python3-matplotlib, python3-numpy")
# For building one's own models.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "cmake, g++, libfmt-dev, libhdf5-dev, libpugixml-dev, libsleef-dev, \
libtomlplusplus-dev, libxxhash-dev, libyaml-cpp-dev, libzip-dev, libzstd-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, hdf5-tools, python3-pandas")
include(CPack)
