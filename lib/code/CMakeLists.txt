target_sources(regrow_objects PRIVATE
  code.cpp code_wire.cpp decoder.cpp design.cpp layer_constant.cpp layers.cpp recoder.cpp reed_solomon.cpp)
