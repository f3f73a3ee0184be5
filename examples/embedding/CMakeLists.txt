cmake_minimum_required(VERSION 3.25)
project(peak LANGUAGES CXX)

find_package(gamut REQUIRED)
add_executable(peak peak.cpp)
target_link_libraries(peak PRIVATE gamut::gamut)
