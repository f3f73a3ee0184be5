find_package(Boost 1.74 REQUIRED)
find_package(nlohmann_json REQUIRED)
gamut_layer(server USES experiment LIBRARIES Boost::headers nlohmann_json::nlohmann_json Threads::Threads)
# It waits on the network, and optimising Beast would take a minute.
gamut_unoptimised(transport.cpp)

if(GAMUT_TESTS)
  foreach(suite protocol pages)
    add_test(NAME ${suite} COMMAND node --test ${PROJECT_SOURCE_DIR}/web/tests/${suite}.test.js)
    set_tests_properties(${suite} PROPERTIES ENVIRONMENT GAMUT=$<TARGET_FILE:gamut> TIMEOUT 600)
  endforeach()
endif()
