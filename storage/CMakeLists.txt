pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)

mcud_layer(storage)
target_link_libraries(storage PUBLIC core PRIVATE PkgConfig::SQLITE)
