regrow_add_folder(depth.cpp layer_constant.cpp layer_graph.cpp layer_route.cpp layer_steps.cpp layers.cpp)
