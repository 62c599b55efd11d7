include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(tomlplusplus)
find_dependency(Threads)

include(${CMAKE_CURRENT_LIST_DIR}/simrunTargets.cmake)
