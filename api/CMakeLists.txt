pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

mcud_layer(api)
target_link_libraries(api PUBLIC storage PkgConfig::JANSSON PRIVATE PkgConfig::YAML)

file(GLOB example_files CONFIGURE_DEPENDS examples/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example_files})
set(example_rows "")
foreach(path ${example_files})
  get_filename_component(name ${path} NAME)
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND example_rows "    {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(GENERATE OUTPUT example_files.c CONTENT
     "#include \"api/example_files.h\"\nconst struct example_file example_files[] = {\n${example_rows}    {0},\n};\n")
target_sources(api PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/example_files.c)
