#include <algorithm>

#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_code_cells(const Settings& settings) {
  add_paper_cells(settings);
  add_code_cells(settings);
  add_depth_cells(settings);
}

void write_code_tables(Tables& tables) {
  const Format rate = counter("rate", 1);
  const Format isal = counter("isal", 2, "×");
  const Format jerasure = counter("jerasure", 1, "×");
  const std::pair<const char*, const char*> jobs[] = {{"encode", "Encoding"},
                                                      {"decode", "Decoding with n - k nodes lost"}};
  for (const auto& [job, title] : jobs) {
    tables.print(std::string(title) + " in the paper's codes, at 64 KiB", "code",
                 {{"GB/s", "paper", job, rate},
                  {"÷ ISA-L", "paper", job, isal},
                  {"÷ Jerasure", "paper", job, jerasure}});
  }
  tables.print("Repair in the paper's codes, at 64 KiB", "code",
               {{"sent for a byte lost", "paper", "repair", counter("sent", 2)},
                {"GB/s", "paper", "repair", rate},
                {"÷ ISA-L", "paper", "repair", isal},
                {"÷ Jerasure", "paper", "repair", jerasure},
                {"planning in µs", "paper", "plan", counter("microseconds", 0)}});
  const Format against_both = joined({rate, isal, jerasure});
  tables.print_grid("Codes at 64 KiB: GB/s (÷ ISA-L, ÷ Jerasure)", "(n,k)", "code", against_both);
  const Format traffic = joined({counter("sent", 2), counter("read", 2)});
  const Format microseconds = counter("microseconds", 0);
  tables.print("Repair of a node: bytes sent (and read) for each byte lost, and planning in µs", "(n,k)",
               {{"traffic", "code", "repair", traffic},
                {"aged traffic", "code", "aged repair", traffic},
                {"planning", "plan", "fresh", microseconds},
                {"aged planning", "plan", "aged", microseconds}});
  const Format against_isal = joined({rate, isal});
  tables.print("Layered (14,10) at 1 MiB a node: GB/s (÷ ISA-L's Reed-Solomon)", "code",
               {{"read for a byte lost", "depth", "plan", counter("sent", 2)},
                {"encode", "depth", "encode", against_isal},
                {"decode four nodes", "depth", "decode", against_isal},
                {"repair", "depth", "repair", against_isal},
                {"making the code", "depth", "make", counter("milliseconds", 1, " ms")},
                {"planning a repair", "depth", "plan", counter("milliseconds", 2, " ms")}});
}

}  // namespace

Suite code_suite() {
  return {"  paper, code, plan, depth              codes and their repairs\n", add_all_code_cells,
          write_code_tables};
}

}  // namespace regrow::bench
