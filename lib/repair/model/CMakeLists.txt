regrow_add_folder(absences.cpp block.cpp checker.cpp factorise.cpp inventory.cpp recipe.cpp recipe_wire.cpp
  signature.cpp weak_packets.cpp)
