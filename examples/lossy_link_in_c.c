/* Protects a live stream, and then one object, on a link that loses every seventh packet. */
#include <regrow/regrow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(regrow_status status) {
  if (status == REGROW_OK) return;
  fprintf(stderr, "%s\n", regrow_last_error());
  exit(1);
}

static int arrives(void) {
  static unsigned sent = 0;
  return ++sent % 7 != 0;
}

/* Counts the datagrams that the last packet brought. Each must be the text of its own number. */
static unsigned play(regrow_rlnc_stream_decoder* decoder) {
  regrow_rlnc_datagram datagram;
  unsigned count = 0;
  while (regrow_rlnc_stream_decoder_next_datagram(decoder, &datagram)) {
    char text[32];
    const size_t length = (size_t)snprintf(text, sizeof text, "frame %u", (unsigned)datagram.first_symbol);
    if (datagram.size == length && memcmp(datagram.data, text, length) == 0) ++count;
  }
  return count;
}

static int carry_stream(void) {
  regrow_rlnc_stream_options options = {0};
  options.symbol_size = 32;
  options.window = 16;
  regrow_rlnc_stream_encoder* encoder;
  regrow_rlnc_stream_decoder* decoder;
  check(regrow_rlnc_stream_encoder_create(&options, &encoder));
  check(regrow_rlnc_stream_decoder_create(&options, &decoder));

  unsigned played = 0;
  for (unsigned frame = 0; frame < 1000; ++frame) {
    char text[32];
    uint8_t packet[64];
    size_t size = (size_t)snprintf(text, sizeof text, "frame %u", frame);
    check(regrow_rlnc_stream_encoder_source(encoder, (const uint8_t*)text, size, 0, packet, sizeof packet,
                                            &size));
    /* A packet that is refused harms nothing, so the status matters only to a log. */
    if (arrives()) regrow_rlnc_stream_decoder_source(decoder, packet, size, 0);
    played += play(decoder);
    if (frame % 4 != 3) continue;
    check(regrow_rlnc_stream_encoder_repair(encoder, 1, packet, sizeof packet, &size));
    if (arrives()) regrow_rlnc_stream_decoder_repair(decoder, packet, size);
    played += play(decoder);
  }
  printf("played %u of 1000 datagrams\n", played);
  regrow_rlnc_stream_encoder_destroy(encoder);
  regrow_rlnc_stream_decoder_destroy(decoder);
  return played == 1000;
}

static int carry_object(void) {
  static uint8_t data[1280 * 500];
  for (size_t i = 0; i < sizeof data; ++i) data[i] = (uint8_t)(i * i / 7);
  regrow_rlnc_object_options options = {0};
  options.max_size = 1 << 20;
  regrow_rlnc_object_encoder* encoder;
  regrow_rlnc_object_decoder* decoder;
  check(regrow_rlnc_object_encoder_create(data, sizeof data, 1280, &encoder));
  check(regrow_rlnc_object_decoder_create(&options, &decoder));

  unsigned sent = 0;
  for (; !regrow_rlnc_object_decoder_complete(decoder) && sent < 1000; ++sent) {
    uint8_t packet[1280 + 32];
    check(regrow_rlnc_object_encoder_write(encoder, packet, sizeof packet, NULL));
    if (arrives()) regrow_rlnc_object_decoder_add(decoder, packet, sizeof packet, NULL);
  }
  const uint8_t* received;
  size_t size;
  check(regrow_rlnc_object_decoder_data(decoder, &received, &size));
  const int is_same = size == sizeof data && memcmp(received, data, size) == 0;
  printf("an object of 500 symbols took %u packets\n", sent);
  regrow_rlnc_object_encoder_destroy(encoder);
  regrow_rlnc_object_decoder_destroy(decoder);
  return is_same;
}

int main(void) { return carry_stream() && carry_object() ? 0 : 1; }
