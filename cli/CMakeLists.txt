find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(simrun_cli STATIC ${sources})
target_link_libraries(simrun_cli PUBLIC simrun_models PRIVATE CLI11::CLI11 Threads::Threads)

add_executable(simrun main.cpp)
target_link_libraries(simrun PRIVATE simrun_cli)
