pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)
find_package(Threads REQUIRED)

mcud_layer(daemon)
target_link_libraries(daemon PUBLIC api PRIVATE web PkgConfig::MICROHTTPD Threads::Threads)

add_executable(mcud main.c)
target_compile_definitions(mcud PRIVATE MCUD_VERSION="${PROJECT_VERSION}")
target_link_libraries(mcud PRIVATE daemon)
set_target_properties(mcud PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
