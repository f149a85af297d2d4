target_sources(regrow_objects PRIVATE field.cpp gf_complete.cpp matrix_storage.cpp scalar.cpp)
