regrow_add_folder(butterfly_program.cpp butterfly_run.cpp butterfly_work.cpp twiddles.cpp)
