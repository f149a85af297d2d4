// Helpers, caveats and costs, through the C interface.
#include <regrow/regrow.h>

#include <string>
#include <vector>

#include "support/helpers.hpp"

namespace regrow::test {

TEST_CASE("C reads a lost node from 12 helpers and shuns the dearest") {
  regrow_code_options options{};
  options.n = 14;
  options.k = 10;
  options.depth = 5;
  options.helpers = 12;
  regrow_code* code = nullptr;
  REQUIRE(regrow_code_create(&options, &code, nullptr) == REGROW_OK);
  regrow_code_options chosen{};
  CHECK(regrow_code_describe(code, &chosen) == REGROW_OK);
  CHECK(chosen.helpers == 12);
  CHECK(std::string(regrow_code_caveat(code)).empty());

  regrow_inventory* inventory = nullptr;
  REQUIRE(regrow_inventory_create(code, &inventory) == REGROW_OK);
  CHECK(regrow_inventory_lose_node(inventory, 4) == REGROW_OK);
  std::vector<regrow_place> wanted(243);
  for (unsigned slot = 0; slot < wanted.size(); ++slot) wanted[slot] = {4, slot};
  std::vector<double> costs(14, 1);
  costs[0] = 2;
  regrow_read_plan* plan = nullptr;
  CHECK(regrow_plan_read_with_costs(inventory, wanted.data(), 243, costs.data(), 13, &plan) ==
        REGROW_INVALID);
  CHECK(regrow_plan_read_with_costs(inventory, wanted.data(), 243, nullptr, 14, &plan) == REGROW_INVALID);
  REQUIRE(regrow_plan_read_with_costs(inventory, wanted.data(), 243, costs.data(), 14, &plan) == REGROW_OK);
  std::size_t count = 0;
  const regrow_slot_run* runs = regrow_read_plan_runs(plan, &count);
  REQUIRE(count == 12);
  CHECK(runs[0].node == 1);
  CHECK(regrow_slot_run_count(&runs[0]) == 81);
  regrow_transform* transform = nullptr;
  CHECK(regrow_read_plan_transform(plan, &transform) == REGROW_OK);
  CHECK(transform != nullptr);

  regrow_transform_destroy(transform);
  regrow_read_plan_destroy(plan);
  regrow_inventory_destroy(inventory);
  regrow_code_destroy(code);
}

TEST_CASE("C gives the caveat of a code that cannot be searched") {
  regrow_code_options options{};
  options.n = 40;
  options.k = 30;
  regrow_code* code = nullptr;
  REQUIRE(regrow_code_create(&options, &code, nullptr) == REGROW_OK);
  CHECK(std::string(regrow_code_caveat(code)).find("too many sets of nodes") != std::string::npos);
  regrow_code_destroy(code);
}

}  // namespace regrow::test
