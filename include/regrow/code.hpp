#pragma once

#include <regrow/export.h>

#include <memory>
#include <optional>
#include <regrow/field.hpp>
#include <regrow/matrix.hpp>
#include <regrow/run_options.hpp>
#include <regrow/types.hpp>
#include <span>
#include <string>

namespace regrow {

/// The shape of a code's generator.
enum class Layout {
  interleaved,  ///< Slot s of all nodes is one stripe of an (n, k) Reed-Solomon code. Minimum storage only.
  dense,        ///< All packets form one MDS code: any source_packets() of them decode.
  layered,      ///< Blocks of overlapping codes, in which a lost node is rebuilt exactly from few packets.
};

/// The matrix of an interleaved stripe.
enum class Generator {
  cauchy,     ///< ISA-L's gf_gen_cauchy1_matrix.
  jerasure,   ///< Jerasure's reed_sol_vandermonde_coding_matrix.
  backblaze,  ///< Backblaze's, which is also klauspost's default, Solana's and Sia's.
};

/// Only n and k are needed; what is left unset is chosen to suit the rest.
struct CodeOptions {
  unsigned n = 0;                        ///< Nodes.
  unsigned k = 0;                        ///< Any k nodes restore the data.
  unsigned units = 1;                    ///< Disks of a node; each holds an equal share of its packets.
  std::optional<unsigned> packets{};     ///< Packets that a node holds of each segment.
  std::optional<unsigned> field{};       ///< 8, 16 or 32.
  std::optional<Layout> layout{};        ///< Unset: interleaved, or dense where that repairs for less.
  std::optional<Generator> generator{};  ///< Implies the interleaved layout.
  unsigned r = 1;                        ///< Nodes damaged in the loss that the code is designed for.
  std::optional<unsigned> lose{};        ///< Packets that each of them loses.
  std::optional<unsigned> beta{};        ///< Packets that each helper sends. Unset: minimum storage.
  bool sampled = false;                  ///< Allows searched repairs that are too wide to verify in full.
  /// The field element from which a layered code is built; implies that layout. Leave it unset: a Code
  /// finds one with which any k nodes decode, and refuses one that it cannot check.
  std::optional<unsigned> layer_constant{};
  /// Implies the layered layout, whose default is 1. Each step deeper multiplies a node's packets by n - k
  /// and lowers the traffic of its repair, which reaches the bound at depth n / (n - k), rounded up.
  std::optional<unsigned> depth{};
  /// How many nodes the cheap repair needs, so that the others may be away. It implies no layout. A layered
  /// code then has helpers - k + 1 in place of n - k above, and needs the nodes of the lost one's group among
  /// its helpers. All that are not damaged, which is the default, is the same as leaving it unset.
  std::optional<unsigned> helpers{};

  /// Compares what is set, so two that differ may still make the same code.
  bool operator==(const CodeOptions&) const = default;
};

/// A systematic code for one segment: source_packets() packets become n * packets() packets. Slot s of node i
/// is packet i * packets() + s, and the first source_packets() packets are the source itself.
/// Immutable, so threads may share one; copies are cheap.
class REGROW_API Code {
 public:
  /// Throws, naming the cause or the limit, if there is no such code. Matrices are made at their first use.
  explicit Code(const CodeOptions& options);
  /// Likewise, but `run.progress` can cancel the search for a layer constant.
  Code(const CodeOptions& options, const RunOptions& run);

  /// The options with every choice filled in; they make this same code in any release.
  const CodeOptions& options() const noexcept;
  unsigned n() const noexcept;               ///< Nodes.
  unsigned k() const noexcept;               ///< Any k nodes restore the data.
  unsigned units() const noexcept;           ///< Disks of a node.
  unsigned packets() const noexcept;         ///< Of a segment, on each node.
  unsigned source_packets() const noexcept;  ///< What a segment is cut into.
  /// How many nodes the repair that it is designed for needs, whether or not the option is set.
  unsigned helpers() const noexcept;
  /// 1 unless the code is layered more deeply. A deeper code holds only original packets.
  unsigned depth() const noexcept;
  Field field() const noexcept;    ///< That of its coefficients.
  Layout layout() const noexcept;  ///< The one given or chosen.
  /// Whether a searched repair would have too much to verify, and the code is not `sampled`.
  bool too_wide_to_search() const noexcept;
  /// Mostly empty. Else a sentence for the user, on why the loss that the code is designed for will cost more
  /// to repair than designed and what would mend that, or on bytes that differ from another library's.
  std::string caveat() const;

  /// The source_packets() coefficients of a freshly encoded packet. Valid while a copy of the code lives.
  std::span<const Element> coefficients(unsigned node, unsigned slot) const;
  /// The coefficients() of all n * packets() packets, a row for each. For a deep code that is tens of
  /// megabytes, which encoding, plan_read() and plan_repair() do without.
  Matrix generator() const;

  /// Overwrites the n * packets() - source_packets() parity packets. Only a code's first call allocates,
  /// and a thread's first call if the code is layered or wide.
  void encode(Inputs source, Outputs parity, std::size_t bytes) const;
  /// Overwrites the packets() packets of one node, as freshly encoded. Only the first call for a node
  /// allocates.
  void encode_node(unsigned node, Inputs source, Outputs stored, std::size_t bytes) const;

  /// Whether both have the same options(), and so the same packets.
  bool operator==(const Code& other) const noexcept;

 private:
  friend struct CodeInternals;
  struct Impl;
  explicit Code(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

}  // namespace regrow
