set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(work ${CMAKE_CURRENT_BINARY_DIR})

if(MCUD_WEB)
  find_program(NPM npm)
  find_program(NODE NAMES node nodejs)
  if(NOT NPM OR NOT NODE)
    message(FATAL_ERROR "The page needs Node.js and npm. Install them, or leave it out with -DMCUD_WEB=OFF.")
  endif()

  # Packages go into the build folder, so that the source tree can be read-only.
  add_custom_command(
    OUTPUT ${work}/packages.stamp
    COMMAND ${CMAKE_COMMAND} -E copy ${here}/package.json ${here}/package-lock.json ${work}
    COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund --loglevel=error
    COMMAND ${CMAKE_COMMAND} -E touch ${work}/packages.stamp
    DEPENDS package.json package-lock.json
    COMMENT "Installing the page's packages"
    VERBATIM)

  set(site ${work}/site)
  set(site_inputs ${site}/app.js)
  file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS src/* static/*)
  add_custom_command(
    OUTPUT ${site}/app.js
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${site}
    COMMAND ${CMAKE_COMMAND} -E copy_directory ${here}/static ${site}
    COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${work}/node_modules
            ${work}/node_modules/.bin/esbuild app=${here}/src/main.tsx --outdir=${site}
            --bundle --splitting --minify --format=esm --target=es2022 --log-level=warning
    COMMAND ${NODE} ${here}/compress.mjs ${site}
    DEPENDS ${work}/packages.stamp tsconfig.json compress.mjs ${page_sources}
    COMMENT "Bundling the page"
    VERBATIM)
  set(table ${work}/page.c)
else()
  set(site ${here}/absent)
  set(site_inputs ${site}/index.html)
  set(table ${work}/absent.c)
endif()

add_custom_command(
  OUTPUT ${table}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${site} -DOUTPUT=${table} -P ${here}/embed.cmake
  DEPENDS embed.cmake ${site_inputs}
  COMMENT "Embedding the page"
  VERBATIM)

add_library(web STATIC ${table})
target_compile_options(web PRIVATE -Wno-overlength-strings)
set(include_root ${PROJECT_BINARY_DIR}/include/web)
configure_file(assets.h ${include_root}/web/assets.h COPYONLY)
target_include_directories(web PUBLIC ${include_root})
