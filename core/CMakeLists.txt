mcud_layer(core)

# GCC would otherwise merge the interpreters' dispatch jumps into one, which predicts badly.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  set_source_files_properties(cpu/m6805_fast.c cpu/m6801_fast.c PROPERTIES
                              COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping;-fno-tree-slp-vectorize")
endif()
