find_package(CLI11 REQUIRED)
gamut_layer(cli USES study server LIBRARIES CLI11::CLI11)
target_compile_definitions(gamut_cli PRIVATE GAMUT_VERSION="${PROJECT_VERSION}")
# It only reads the arguments, and is the slowest file to optimise.
gamut_unoptimised(command_line.cpp)

add_executable(gamut main.cpp)
target_link_libraries(gamut PRIVATE gamut_cli)

if(GAMUT_TESTS)
  set(tests ${PROJECT_SOURCE_DIR}/tests)
  add_test(NAME gaml COMMAND gamut test ${tests}/gaml)
  add_test(NAME conformance COMMAND python3 ${tests}/conformance/run.py $<TARGET_FILE:gamut>)
  add_test(NAME commands COMMAND python3 -m unittest discover -s ${tests}/commands)
  set_tests_properties(commands PROPERTIES ENVIRONMENT GAMUT=$<TARGET_FILE:gamut>)
endif()
