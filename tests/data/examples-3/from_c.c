/* Encodes, loses a node, repairs it in four steps, and decodes, in C99. */
#include <regrow/regrow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 6, NEEDED = 4, LOST = 1, SIZE = 100000 };

static void check(regrow_status status) {
  if (status == REGROW_OK) return;
  fprintf(stderr, "regrow: %s\n", regrow_last_error());
  exit(EXIT_FAILURE);
}

static void free_all(regrow_buffer* buffers) {
  for (int node = 0; node < NODES; ++node) regrow_buffer_free(&buffers[node]);
}

int main(void) {
  static uint8_t data[SIZE];
  for (size_t i = 0; i < SIZE; ++i) data[i] = (uint8_t)(i * i / 7);

  const regrow_code_options code = {.n = NODES, .k = NEEDED};
  regrow_buffer shards[NODES];
  check(regrow_encode(&code, data, SIZE, shards, NULL));
  regrow_buffer_free(&shards[LOST]);

  regrow_buffer reports[NODES];
  regrow_buffer messages[NODES];
  regrow_buffer plan;
  regrow_buffer repaired;
  regrow_repair_summary summary;
  for (int node = 0; node < NODES; ++node) check(regrow_report(&shards[node], &reports[node], NULL));
  check(regrow_plan(reports, NODES, NULL, &plan, &summary, NULL));
  for (int node = 0; node < NODES; ++node) check(regrow_send(&shards[node], &plan, &messages[node], NULL));
  check(regrow_rebuild(&shards[LOST], LOST, &plan, messages, NODES, &repaired, NULL));
  shards[LOST] = repaired;
  printf("sent %lu bytes; Reed-Solomon sends %lu\n", (unsigned long)summary.sent_bytes,
         (unsigned long)summary.conventional_bytes);

  regrow_buffer restored;
  check(regrow_decode(shards, NEEDED, &restored, NULL));
  const int same = restored.size == SIZE && memcmp(restored.data, data, SIZE) == 0;

  regrow_buffer_free(&restored);
  regrow_buffer_free(&plan);
  free_all(messages);
  free_all(reports);
  free_all(shards);
  return same ? EXIT_SUCCESS : EXIT_FAILURE;
}
