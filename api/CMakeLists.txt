pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

mcud_layer(api)
target_link_libraries(api PUBLIC storage PkgConfig::JANSSON)
