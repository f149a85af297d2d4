target_sources(regrow_objects PRIVATE
  catalog.cpp site.cpp strangers.cpp)
