# gamut_precompile(NAME TYPE HEADER...) makes a target whose parsed headers others of its type can reuse, if
# they are optimised alike.
function(gamut_precompile name type)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "int main() {}\n")
  if(type STREQUAL EXECUTABLE)
    add_executable(${name} ${PROJECT_BINARY_DIR}/${name}.cpp)
  else()
    add_library(${name} ${type} ${PROJECT_BINARY_DIR}/${name}.cpp)
  endif()
  target_link_libraries(${name} PRIVATE fmt::fmt)
  target_precompile_headers(${name} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/common_headers.h ${ARGN})
  # Or ccache would take each parse for a new one.
  target_compile_options(${name} PRIVATE "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endfunction()

gamut_precompile(layer_headers STATIC)
if(GAMUT_TESTS)
  gamut_precompile(test_headers EXECUTABLE <gmock/gmock.h> <gtest/gtest.h> <rapidcheck.h>)
  target_link_libraries(test_headers PRIVATE GTest::gmock rapidcheck)
  target_compile_options(test_headers PRIVATE -O0)
endif()

# For the files of a layer that take long to optimise and gain nothing by it.
function(gamut_unoptimised)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# gamut_layer(NAME [USES layer...] [LIBRARIES target...] [TEST_LIBRARIES target...])
#
# Makes the folder src/NAME a library, and tests/NAME the program NAME_tests. A layer's headers are
# reached through an include folder that holds nothing but a link to it, so including a layer that
# is not in USES (or used by one that is) fails the build.
function(gamut_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;LIBRARIES;TEST_LIBRARIES")

  set(includes ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${includes})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${includes}/${name} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(TRANSFORM layer_USES PREPEND gamut_)
  add_library(gamut_${name} STATIC ${sources})
  target_include_directories(gamut_${name} PUBLIC $<BUILD_INTERFACE:${includes}>)
  target_link_libraries(gamut_${name} PUBLIC ${layer_USES} fmt::fmt PRIVATE ${layer_LIBRARIES})
  target_precompile_headers(gamut_${name} REUSE_FROM layer_headers)

  file(GLOB_RECURSE tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*.cpp)
  if(GAMUT_TESTS AND tests)
    add_executable(${name}_tests ${tests})
    target_link_libraries(${name}_tests PRIVATE
      gamut_${name} GTest::gmock_main rapidcheck ${layer_TEST_LIBRARIES})
    # Tests spend their time in the code under test; optimising them only slows the build.
    target_compile_options(${name}_tests PRIVATE -O0)
    target_precompile_headers(${name}_tests REUSE_FROM test_headers)
    add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20261220")
  endif()
endfunction()
