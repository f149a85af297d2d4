file(GLOB stripes CONFIGURE_DEPENDS stripe*.cpp)
regrow_add_folder(reed_solomon.cpp ${stripes})
