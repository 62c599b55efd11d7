# The native part of the Python package, simrun._native.
find_program(SIMRUN_PYTHON python3 HINTS /usr/bin DOC "The Python to build the module for")
find_path(pybind11_folder pybind11/pybind11.h)
if(SIMRUN_PYTHON)
  execute_process(OUTPUT_VARIABLE answers COMMAND ${SIMRUN_PYTHON} -I -c
    "import sysconfig as s; print(s.get_path('include'), s.get_config_var('EXT_SUFFIX'), sep=';', end='')")
  list(POP_FRONT answers python_headers module_suffix)
endif()
if(NOT pybind11_folder OR NOT EXISTS "${python_headers}/Python.h")
  # Watching for the headers makes CMake look again once they have been installed.
  foreach(folder ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
    file(GLOB awaited CONFIGURE_DEPENDS ${folder}/pybind11/pybind11.h* ${folder}/python3*/Python.h*)
  endforeach()
  message(STATUS "Without pybind11 and Python's headers, the Python package only reads logs")
  return()
endif()

file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
if(SIMRUN_SANITIZE)
  # An interpreter without the sanitizers could not load it. This target lets clang-tidy see it.
  add_library(simrun-python OBJECT EXCLUDE_FROM_ALL ${module_sources})
  target_include_directories(simrun-python SYSTEM PRIVATE ${pybind11_folder} ${python_headers})
  target_link_libraries(simrun-python PRIVATE simrun_simulation)
  return()
endif()

# Two files of the command line are compiled again here, which saves building all the others.
# The linker drops those of their functions that the module does not call, and that need the others.
add_library(simrun-python MODULE
  ${module_sources} ../console/output_path.cpp ../library/simulation_log.cpp)
compile_by_folder(simrun-python)
set_target_properties(simrun-python PROPERTIES
  OUTPUT_NAME _native PREFIX "" SUFFIX ${module_suffix}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/share/simrun/native)
target_include_directories(simrun-python SYSTEM PRIVATE ${pybind11_folder} ${python_headers})

# Debian's static HDF5 is not position-independent. The shared one comes first, so the linker takes
# nothing from the static one that simrun_store names.
find_package(HDF5 REQUIRED COMPONENTS C)
cmake_path(GET HDF5_C_LIBRARY_hdf5 PARENT_PATH hdf5_folder)
find_library(shared_hdf5 NAMES libhdf5.so HINTS ${hdf5_folder} REQUIRED)
target_link_libraries(simrun-python PRIVATE
  -Wl,--push-state,--no-as-needed ${shared_hdf5} -Wl,--pop-state simrun_store simrun_simulation)
target_compile_options(simrun-python PRIVATE -ffunction-sections)
target_link_options(simrun-python PRIVATE LINKER:--gc-sections,--exclude-libs,ALL)

install(TARGETS simrun-python DESTINATION share/simrun/python/simrun)
