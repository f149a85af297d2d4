#include <algorithm>

#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_plain_cells(const Settings&) {}

void write_plain_tables(Tables&) {}

}  // namespace

Suite plain_suite() { return {"", add_all_plain_cells, write_plain_tables}; }

}  // namespace regrow::bench
