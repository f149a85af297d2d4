/* Reads a packet of a lost node, and fetches as little as it can from another rack. */
#include <regrow/regrow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 9, DATA = 6, BYTES = 64 };

static void check(regrow_status status) {
  if (status == REGROW_OK) return;
  fprintf(stderr, "%s\n", regrow_last_error());
  exit(1);
}

int main(void) {
  /* Nodes 0, 1 and 2 are in the other rack. */
  const double costs[NODES] = {10, 10, 10, 1, 1, 1, 1, 1, 1};
  const regrow_code_options options = {.n = NODES, .k = DATA, .packets = 1};
  const regrow_place wanted = {.node = 4, .slot = 0};

  static uint8_t stored[NODES][BYTES];
  const uint8_t* source[DATA];
  uint8_t* parity[NODES - DATA];
  for (int node = 0; node < DATA; ++node) source[node] = memset(stored[node], 'a' + node, BYTES);
  for (int node = DATA; node < NODES; ++node) parity[node - DATA] = stored[node];
  regrow_code* code = NULL;
  check(regrow_code_create(&options, &code, NULL));
  check(regrow_code_encode(code, source, parity, BYTES));

  regrow_inventory* inventory = NULL;
  check(regrow_inventory_create(code, &inventory));
  check(regrow_inventory_lose_node(inventory, wanted.node));
  regrow_read_plan* plan = NULL;
  check(regrow_plan_read_with_costs(inventory, &wanted, 1, costs, NODES, &plan));

  size_t count = 0;
  const regrow_place* reads = regrow_read_plan_reads(plan, &count);
  const uint8_t* fetched[NODES];
  double total = 0;
  for (size_t i = 0; i < count; ++i) {
    fetched[i] = stored[reads[i].node];
    total += costs[reads[i].node];
  }
  uint8_t packet[BYTES];
  uint8_t* made = packet;
  check(regrow_read_plan_apply(plan, fetched, &made, BYTES));
  printf("%u packets cost %g, as only one comes from the other rack\n", (unsigned)count, total);

  regrow_read_plan_destroy(plan);
  regrow_inventory_destroy(inventory);
  regrow_code_destroy(code);
  return total == 15 && memcmp(packet, stored[wanted.node], BYTES) == 0 ? 0 : 1;
}
