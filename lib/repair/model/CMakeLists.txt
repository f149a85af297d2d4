regrow_add_folder(block.cpp checker.cpp inventory.cpp recipe.cpp recipe_wire.cpp signature.cpp weak_packets.cpp)
