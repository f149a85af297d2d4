#ifndef REGROW_C_CODE_H
#define REGROW_C_CODE_H

/* A part of <regrow/regrow.h>, which is the header to include. */

#include <regrow/c/common.h>

#ifdef __cplusplus
extern "C" {
#endif

/** As Layout (code.hpp). AUTO leaves the choice to the library. */
typedef enum regrow_layout {
  REGROW_LAYOUT_AUTO,
  REGROW_LAYOUT_INTERLEAVED,
  REGROW_LAYOUT_DENSE,
  REGROW_LAYOUT_LAYERED
} regrow_layout;

/** As Generator (code.hpp). AUTO leaves the choice to the library. */
typedef enum regrow_generator {
  REGROW_GENERATOR_AUTO,
  REGROW_GENERATOR_CAUCHY,
  REGROW_GENERATOR_JERASURE,
  REGROW_GENERATOR_BACKBLAZE
} regrow_generator;

/** Only n and k are needed. A member means what its namesake in CodeOptions does (code.hpp), except for
 * packet_size, which is that of EncodeOptions and matters only to shards. A store's `units` is in
 * regrow_encode_options, and a layered code always finds its own constant. */
typedef struct regrow_code_options {
  unsigned n;
  unsigned k;
  unsigned packets;
  unsigned field;
  regrow_layout layout;
  regrow_generator generator;
  unsigned r;
  unsigned lose;
  unsigned beta;
  int sampled;
  size_t packet_size;
  REGROW_UNNAMED union {
    uint64_t reserved[4];
    REGROW_UNNAMED struct {
      unsigned depth;   /**< Implies the layered layout. In a result it is 0 unless it is above 1. */
      unsigned helpers; /**< How many nodes a repair needs. In a result it is 0 if that is all. */
      uint32_t still_reserved[6];
    };
  };
} regrow_code_options;

/** Turns source packets into a number of packets, or slots, for each node. Slot s of node i is packet
 * i * packets + s, and the first packets are the source itself. */
typedef struct regrow_code regrow_code;

/** run->progress can cancel the search for a layered code's constant. */
REGROW_API regrow_status regrow_code_create(const regrow_code_options* options, regrow_code** result,
                                            const regrow_run_options* run);
/** Takes NULL too. */
REGROW_API void regrow_code_destroy(regrow_code* code);
/** Writes the options with every choice filled in. */
REGROW_API regrow_status regrow_code_describe(const regrow_code* code, regrow_code_options* options);
/** Of each node. */
REGROW_API unsigned regrow_code_packets(const regrow_code* code);
/** What a segment is cut into. */
REGROW_API unsigned regrow_code_source_packets(const regrow_code* code);
/** Empty if the code repairs as it was designed to, and else a sentence that says why not. It lasts as long
 * as the code. */
REGROW_API const char* regrow_code_caveat(const regrow_code* code);
/** A row of the generator: the weight of each source packet in this one. It lasts as long as the code. */
REGROW_API const uint32_t* regrow_code_coefficients(const regrow_code* code, unsigned node, unsigned slot);
/** Overwrites the n * packets - source_packets packets that follow the source. */
REGROW_API regrow_status regrow_code_encode(const regrow_code* code, const uint8_t* const* source,
                                            uint8_t* const* parity, size_t bytes);
/** Overwrites the packets of one node. */
REGROW_API regrow_status regrow_code_encode_node(const regrow_code* code, unsigned node,
                                                 const uint8_t* const* source, uint8_t* const* stored,
                                                 size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
