# Writes the files of a folder as the table that assets.h declares.
# Usage: cmake -DFOLDER=dir -DOUTPUT=assets.c -P embed.cmake

set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.css "text/css; charset=utf-8")
set(type.svg "image/svg+xml")

set(arrays "")
set(rows "")
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*)
foreach(name ${names})
  get_filename_component(extension ${name} LAST_EXT)
  if(NOT DEFINED type${extension})
    message(FATAL_ERROR "embed.cmake knows no content type for ${name}")
  endif()
  string(MAKE_C_IDENTIFIER "file_${name}" array)
  string(REGEX REPLACE "^index\\.html$" "" path ${name})
  file(READ ${FOLDER}/${name} bytes HEX)
  string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${array}[] = {\n${bytes}};\n\n")
  string(APPEND rows "    {\"/${path}\", \"${type${extension}}\", ${array}, sizeof ${array}},\n")
endforeach()

file(WRITE ${OUTPUT}
     "#include \"web/assets.h\"\n\n${arrays}const struct web_asset web_assets[] = {\n${rows}    {NULL},\n};\n")
