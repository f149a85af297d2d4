regrow_add_folder(
  code.cpp convert.cpp guard.cpp packets.cpp plans.cpp read_plan.cpp reed_solomon.cpp rlnc.cpp rlnc_object.cpp
  rlnc_stream.cpp shards.cpp store.cpp trace_plan.cpp transform.cpp update.cpp)
