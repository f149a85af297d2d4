file(GLOB sources CONFIGURE_DEPENDS *.cpp)
regrow_add_folder(${sources})
target_compile_options(regrow_c PRIVATE ${REGROW_GLUE_FLAGS})
