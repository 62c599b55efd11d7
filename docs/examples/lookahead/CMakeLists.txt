cmake_minimum_required(VERSION 3.25)
project(lookahead LANGUAGES CXX)

find_package(simrun 1.1 REQUIRED)

add_executable(lookahead lookahead.cpp)
# A program that writes no log can link simrun::simulation instead, which needs no HDF5.
target_link_libraries(lookahead PRIVATE simrun::simrun)
