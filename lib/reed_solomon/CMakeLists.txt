regrow_add_folder(
  any_matrix.cpp correct.cpp fewest_reads.cpp known_matrices.cpp linear_code.cpp reed_solomon.cpp stripe.cpp
  stripe_at_once.cpp trace_packing.cpp trace_plan.cpp trace_scheme.cpp word_corrector.cpp)
