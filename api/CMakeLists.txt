pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

mcud_layer(api)
target_link_libraries(api PUBLIC storage PkgConfig::JANSSON PRIVATE PkgConfig::YAML)
