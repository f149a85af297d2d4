/* The erasure layer of an object store, in its own buffers, in C99: a degraded read, and the rebuilding of a
 * node. */
#include <regrow/regrow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 14, NEEDED = 10, SLOTS = 16, PACKET = 4096, LOST = 3 };

static uint8_t nodes[NODES][SLOTS][PACKET];

static void check(regrow_status status) {
  if (status == REGROW_OK) return;
  fprintf(stderr, "regrow: %s\n", regrow_last_error());
  exit(EXIT_FAILURE);
}

/* Makes `bytes` bytes from `offset` of each wanted packet, and returns how many pieces it fetched. */
static size_t read_packets(const regrow_inventory* inventory, const regrow_place* wanted, size_t count,
                           size_t offset, size_t bytes, uint8_t* const* outputs) {
  regrow_read_plan* plan;
  check(regrow_plan_read(inventory, wanted, count, &plan));
  const uint8_t* fetched[NODES * SLOTS];
  size_t pieces = 0;
  size_t run_count;
  const regrow_slot_run* runs = regrow_read_plan_runs(plan, &run_count);
  for (size_t i = 0; i < run_count; ++i) { /* Each run stands for one request. */
    for (unsigned slot = 0; slot < runs[i].slots; ++slot) {
      fetched[pieces++] = &nodes[runs[i].node][runs[i].first_slot + slot][offset];
    }
  }
  check(regrow_read_plan_apply(plan, fetched, outputs, bytes));
  regrow_read_plan_destroy(plan);
  return pieces;
}

int main(void) {
  const regrow_code_options options = {.n = NODES, .k = NEEDED, .packets = SLOTS, .depth = 2};
  regrow_code* code;
  check(regrow_code_create(&options, &code, NULL));

  /* Put: the first k nodes hold the object as it is, and the others its parity. */
  const uint8_t* source[NEEDED * SLOTS];
  uint8_t* packets[NODES * SLOTS];
  for (size_t i = 0; i < NODES * SLOTS; ++i) packets[i] = nodes[i / SLOTS][i % SLOTS];
  for (size_t i = 0; i < NEEDED * SLOTS; ++i) {
    for (size_t at = 0; at < PACKET; ++at) packets[i][at] = (uint8_t)((i + at) * (i + at) / 7);
    source[i] = packets[i];
  }
  check(regrow_code_encode(code, source, packets + NEEDED * SLOTS, PACKET));

  /* A node dies. */
  static uint8_t was[SLOTS][PACKET];
  memcpy(was, nodes[LOST], sizeof was);
  memset(nodes[LOST], 0, sizeof was);
  regrow_inventory* inventory;
  check(regrow_inventory_create(code, &inventory));
  check(regrow_inventory_lose_node(inventory, LOST));
  regrow_place lost[SLOTS];
  for (unsigned slot = 0; slot < SLOTS; ++slot) lost[slot] = (regrow_place){LOST, slot};

  /* A degraded read of 100 bytes of one lost packet needs the same 100 bytes of a few others. */
  uint8_t range[100];
  uint8_t* const into_range[] = {range};
  size_t pieces = read_packets(inventory, &lost[5], 1, 1000, sizeof range, into_range);
  printf("a degraded read fetched %lu pieces of 100 bytes\n", (unsigned long)pieces);

  /* Rebuilding is a read of all the node's packets, straight into the new disk. */
  pieces = read_packets(inventory, lost, SLOTS, 0, PACKET, packets + LOST * SLOTS);
  const double fetched_for_each = (double)pieces / (double)SLOTS;
  printf("rebuilding fetched %.2f bytes for each; Reed-Solomon fetches %d\n", fetched_for_each, NEEDED);

  regrow_inventory_destroy(inventory);
  regrow_code_destroy(code);
  const int same =
      memcmp(range, &was[5][1000], sizeof range) == 0 && memcmp(nodes[LOST], was, sizeof was) == 0;
  return same ? EXIT_SUCCESS : EXIT_FAILURE;
}
