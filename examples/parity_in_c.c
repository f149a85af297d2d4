/* Keeps Reed-Solomon parity in the caller's buffers: updates it after a write, checks it, finds a wrong byte
 * with no checksum, and repairs a lost buffer by traces. */
#include <regrow/regrow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 14, K = 10, BYTES = 1000 };

static void check(regrow_status status) {
  if (status == REGROW_OK) return;
  fprintf(stderr, "%s\n", regrow_last_error());
  exit(1);
}

/* Returns whether the buffer came back. */
static int repair_by_traces(const regrow_reed_solomon* coder, uint8_t* const* buffers, unsigned lost) {
  static uint8_t sent[N][BYTES];
  regrow_buffer messages[N];
  uint8_t rebuilt[BYTES];
  regrow_trace_plan* plan = NULL;
  size_t count = 0;
  check(regrow_reed_solomon_plan_trace_repair(coder, lost, NULL, 0, &plan));
  const unsigned* helpers = regrow_trace_plan_helpers(plan, &count);
  const size_t size = regrow_trace_plan_message_bytes(plan, BYTES);
  for (size_t i = 0; i < count; ++i) {
    check(regrow_trace_plan_send(plan, helpers[i], buffers[helpers[i]], BYTES, sent[i], size));
    messages[i].data = sent[i];
    messages[i].size = size;
  }
  check(regrow_trace_plan_rebuild(plan, messages, count, rebuilt, BYTES));
  regrow_trace_plan_destroy(plan);
  printf("the repair sent %u bytes in place of %d\n", (unsigned)(count * size), K * BYTES);
  return memcmp(rebuilt, buffers[lost], BYTES) == 0;
}

int main(void) {
  static uint8_t stripe[N][BYTES]; /* All zeros, which is also the parity of zeros. */
  uint8_t* buffers[N];
  for (int i = 0; i < N; ++i) buffers[i] = stripe[i];
  regrow_reed_solomon* coder = NULL;
  check(regrow_reed_solomon_create(N, K, REGROW_GENERATOR_CAUCHY, 8, &coder));

  /* A write over zeros is its own change, so this codes one buffer at a time. */
  for (unsigned i = 0; i < K; ++i) {
    for (unsigned j = 0; j < BYTES; ++j) stripe[i][j] = (uint8_t)(j * j / (i + 3));
    check(regrow_reed_solomon_update(coder, i, buffers[i], buffers + K, BYTES));
  }
  int agree = 0;
  check(regrow_reed_solomon_verify(coder, (const uint8_t* const*)buffers, BYTES, &agree));

  unsigned wrong[N];
  size_t count = 0;
  stripe[6][123] ^= 1;
  check(regrow_reed_solomon_correct(coder, buffers, NULL, 0, BYTES, wrong, &count));
  const int corrected = count == 1 && wrong[0] == 6;

  const int repaired = repair_by_traces(coder, buffers, 6);
  regrow_reed_solomon_destroy(coder);
  return agree && corrected && repaired ? 0 : 1;
}
