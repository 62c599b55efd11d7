cmake_minimum_required(VERSION 3.25)
project(governor LANGUAGES CXX)

find_package(simrun 1.0 REQUIRED)

add_executable(governor governor.cpp)
target_link_libraries(governor PRIVATE simrun::simrun)
