find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
gamut_layer(output USES sim LIBRARIES nlohmann_json::nlohmann_json ZLIB::ZLIB ${CMAKE_DL_LIBS})

# The page is bundled into web/ in the build folder, from where page/page.cpp embeds it.
set(web ${PROJECT_SOURCE_DIR}/web)
file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${web}/src/*)
set(bundles page.js maps.js style.css)
list(TRANSFORM bundles PREPEND ${PROJECT_BINARY_DIR}/web/)
add_custom_command(
  OUTPUT ${bundles}
  COMMAND ${web}/node_modules/.bin/esbuild page=src/page.ts maps=src/maps/index.ts style=src/style.css
          --bundle --minify --target=es2022 --log-level=warning --outdir=${PROJECT_BINARY_DIR}/web
  WORKING_DIRECTORY ${web}
  DEPENDS ${web_sources} ${web}/package-lock.json
  COMMENT "Bundling the page")
target_sources(gamut_output PRIVATE ${bundles})
set_source_files_properties(page/page.cpp PROPERTIES OBJECT_DEPENDS "${bundles}"
  COMPILE_DEFINITIONS GAMUT_BUNDLES="${PROJECT_BINARY_DIR}/web")
set_source_files_properties(recorder.cpp PROPERTIES COMPILE_DEFINITIONS GAMUT_VERSION="${PROJECT_VERSION}")
