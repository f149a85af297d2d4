#include <algorithm>

#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void write_reed_solomon_tables(Tables& tables, bool has_leopard) {
  const auto beside = [](const char* peer) { return joined({counter("rate", 1), counter(peer, 2, "×")}); };
  const Format wide = beside(has_leopard ? "leopard" : "direct");
  tables.print(std::string("Wide Reed-Solomon, set-up included in decoding: GB/s (÷ ") +
                   (has_leopard ? "Leopard)" : "the direct matrix)"),
               "data+parity, buffer",
               {{"encode `backblaze`", "wide", "backblaze", wide},
                {"encode `cauchy`", "wide", "cauchy", wide},
                {"decode, one lost", "wide", "one lost", wide},
                {"decode, half the parity's worth lost", "wide", "half lost", wide}});
  tables.print(
      "Narrow Reed-Solomon: GB/s (÷ the direct matrix in encoding, or a prepared recovery in decoding)",
      "data+parity, buffer",
      {{"encode `backblaze`", "narrow", "backblaze", beside("direct")},
       {"encode `cauchy`", "narrow", "cauchy", beside("direct")},
       {"decode, one lost", "narrow", "one lost", beside("prepared")},
       {"decode, three lost", "narrow", "three lost", beside("prepared")}});
}

void write_shape_tables(Tables& tables) {
  const Format both = joined({counter("rate", 1), counter("direct", 2, "×"), counter("tape", 2, "×")});
  const std::string figures = ": GB/s (÷ the direct matrix, ÷ tape)";
  tables.print_grid("Encoding `backblaze` in tape's own shapes" + figures, "data+parity", "tape", both);
  tables.print_grid("The other listed shapes" + figures, "data+parity", "listed", both);
  tables.print_grid("Shapes outside the list" + figures, "data+parity", "unlisted", both);
  tables.print("Large blocks of 1,280-byte buffers, with a tenth of the data lost", "data buffers",
               {{"encode, GB/s", "blocks", "decode", counter("encode rate", 2)},
                {"decode with set-up, GB/s", "blocks", "decode", counter("rate", 2)},
                {"time to decode ÷ time to encode", "blocks", "decode", counter("encodings", 2)}});
}

void add_all_kernel_cells(const Settings& settings) {
  add_kernel_cells(settings);
  add_reed_solomon_cells(settings);
  add_small_cells();
}

void write_kernel_tables(Tables& tables) {
  const Format rate = counter("rate", 1);
  const Format isal = counter("isal", 2, "×");
  const Format share_of_limit = percent("compute");
  const Format jerasure = counter("jerasure", 1, "×");

  tables.summarize("GF(2^8) ÷ ISA-L", "w8", "isal");
  tables.summarize("GF(2^8) ÷ ISA-L, both held to AVX2", "avx2", "isal");
  tables.summarize("GF(2^8) ÷ ISA-L, unaligned", "unaligned", "isal");
  tables.summarize("GF(2^8) ÷ Jerasure", "w8", "jerasure");
  tables.summarize("GF(2^16) ÷ Jerasure", "w16", "jerasure");
  tables.summarize("GF(2^32) ÷ Jerasure", "w32", "jerasure");
  for (const std::string job : {"backblaze", "cauchy", "one lost", "half lost"}) {
    tables.summarize("wide Reed-Solomon ÷ Leopard, " + job, "wide", "leopard", job);
  }
  tables.summarize("`backblaze` ÷ tape, its own shapes", "tape", "tape");
  tables.summarize("`backblaze` ÷ tape, the other listed shapes", "listed", "tape");
  tables.summarize("`backblaze` ÷ tape, shapes outside the list", "unlisted", "tape");

  const Format against_both = joined({rate, isal, jerasure});
  tables.print_grid("GF(2^8): Gmadd/s (÷ ISA-L, ÷ Jerasure)", "shape", "w8", against_both);
  tables.print_grid("GF(2^8): share of the compute limit", "shape", "w8", share_of_limit);
  tables.print_grid("GF(2^8) in its largest shapes: Gmadd/s (÷ ISA-L, share of the limit)", "shape", "peak",
                    joined({rate, isal, share_of_limit}));
  tables.print_grid("GF(2^8), both held to AVX2: ÷ ISA-L", "shape", "avx2", isal);
  tables.print_grid("GF(2^8), unaligned: Gmadd/s (÷ ISA-L, share of the limit)", "shape", "unaligned",
                    joined({rate, isal, share_of_limit}));
  const Format large_field = joined({rate, jerasure, share_of_limit});
  tables.print("Larger fields at 64 KiB: Gmadd/s (÷ Jerasure, share of the limit)", "shape",
               {{"GF(2^16)", "w16", "64 KiB", large_field}, {"GF(2^32)", "w32", "64 KiB", large_field}});

  write_reed_solomon_tables(tables, std::ranges::any_of(tables.results(), [](const Cell& cell) {
                              return cell.counters.contains("leopard");
                            }));
  write_shape_tables(tables);
  tables.print_grid("Fixed costs, in nanoseconds", "call", "small", counter("nanoseconds", 0));
}

}  // namespace

Suite kernel_suite() {
  return {
      "  w8, w16, w32, avx2, unaligned, peak   a matrix times packets\n"
      "  wide, narrow                          ReedSolomon\n"
      "  tape, listed, unlisted                encoding by the truncated FFT\n"
      "  blocks                                decoding thousands of buffers, beside encoding them\n"
      "  small                                 fixed costs\n",
      add_all_kernel_cells, write_kernel_tables};
}

}  // namespace regrow::bench
