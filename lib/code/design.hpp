#pragma once

#include <cstdint>
#include <regrow/code.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "code/layered/depth.hpp"

// A Code is a Design, which is its options with every choice made, and the matrices that follow from it.
// Stored data names only the options, so the same options must give the same code in every release.
// code/solver.hpp has the model for all that is done with a code.
namespace regrow {

class Layers;
class Stripe;
class Transform;

inline constexpr unsigned max_nodes = 1024;
inline constexpr unsigned max_packets = 1024;
inline constexpr unsigned max_source_packets = 4096;
/// Of n * packets * source packets: the coefficients of a whole segment. Codes of depth 2 or more never
/// need them all, and are exempt.
inline constexpr std::uint64_t max_coefficients = 1 << 23;

/// Of the Backblaze generator above 256 nodes.
inline constexpr std::string_view klauspost_differs =
    "above 256 nodes klauspost's library writes Leopard's bytes, which this code would decode wrongly";

/// A stored code's layer constant was checked when it was encoded, and is not checked again.
enum class Origin { caller, stored };

/// A code's parameters with every choice made, and what they ask of a repair.
struct Design {
  /// Checks the options and fills in what is unset. Cheap, whatever they hold, unless a layer constant must
  /// be found or checked.
  explicit Design(const CodeOptions& given, Origin origin = Origin::caller);

  unsigned n = 0;
  unsigned k = 0;
  unsigned r = 0;
  /// How many nodes the design loss is repaired from. The option is set only where it changes the code.
  unsigned helpers = 0;
  unsigned depth = 1;
  unsigned packets = 0;
  unsigned lose = 0;
  unsigned source_packets = 0;
  /// Each run of this many slots, on all nodes, is freshly encoded as a code of its own.
  unsigned block_slots = 0;
  /// Element m, up to k, is the rank that any m nodes must keep.
  std::vector<unsigned> least_ranks;
  CodeOptions options;

  bool minimum_storage() const { return source_packets == k * packets; }
  /// Whether a design loss touches every set of k nodes, so that its survivors' rank needs its own check.
  bool checks_design_losses() const { return !minimum_storage() && n - r < k; }

  // The limits of a search, which are in search_limits.cpp.

  /// How many ranks are checked after a repair of that many nodes. It saturates far above every limit.
  std::uint64_t sets_to_check(unsigned repaired_nodes) const;
  /// Whether a walk over every set of nodes is within the limits.
  bool few_enough_sets() const;
  /// Whether searched repairs can be verified in full, in a field of this width.
  bool verifiable(unsigned width) const;
  /// Whether even one damaged node is repaired conventionally.
  bool too_wide_to_search() const { return !options.sampled && !verifiable(options.field.value_or(0)); }
  /// Whether a search that meets these many sets is likely to end soon: each fails once in 2^width draws.
  static bool searchable(std::uint64_t sets, unsigned width) { return sets <= std::uint64_t{4} << width; }
  /// Empty if a loss on that many nodes can be searched. Else the cause, and then what would mend it.
  std::string why_not_searched(unsigned damaged_nodes) const;
  /// As Code::caveat().
  std::string caveat() const;
};

/// Design(options), but a refusal of options that set `helpers` names the nearest number that would work.
Design design_or_advice(const CodeOptions& options);

/// A fresh packet's coefficients as they are stored.
struct PackedRow {
  Bytes bytes;
  std::uint64_t checksum;
};

/// Declared a friend by Code, which keeps its Design out of the public header.
struct CodeInternals {
  static const Design& design(const Code& code);
  /// Of a block of a layered code.
  static const Layers& layers(const Code& code);
  /// Of an interleaved code.
  static const Stripe& stripe(const Code& code);
  /// From the source of one block to its parity, both by node and then by slot.
  static const Transform& block_encoder(const Code& code);
  /// The number of a fresh packet that has these source_packets() coefficients, if there is one.
  static std::optional<unsigned> original_with(const Code& code, std::span<const Element> row);
  /// By packet. Valid while a copy of the code lives.
  static const std::vector<PackedRow>& packed_rows(const Code& code);
  /// The code, with the matrices that the cache has of it.
  static Code shared(const CodeOptions& options, Origin origin);
  static Code stored(const CodeOptions& options) { return shared(options, Origin::stored); }
};

/// For a stored constant that turns out to give no code. Only a forged shard has one that was never checked.
[[noreturn]] void refuse_layer_constant();

/// The number of ways to take some of `items`. It saturates far above every limit.
std::uint64_t ways_to_choose(unsigned items, unsigned taken);

/// Whether a walk over every set of k nodes is within the limits, at minimum storage.
bool few_enough_node_sets(unsigned n, unsigned k);

inline const Design& design_of(const Code& code) { return CodeInternals::design(code); }

}  // namespace regrow
