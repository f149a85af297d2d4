#pragma once

#include <regrow/export.h>

#include <memory>
#include <optional>
#include <regrow/field.hpp>
#include <regrow/matrix.hpp>
#include <regrow/run_options.hpp>
#include <regrow/types.hpp>
#include <span>

namespace regrow {

enum class Layout {
  interleaved,  ///< Slot s of all nodes is one stripe of an (n, k) Reed-Solomon code. Minimum storage only.
  dense,        ///< All packets form one MDS code: any source_packets() of them decode.
  layered,      ///< Blocks of (n - k)^depth slots, in which a lost node is rebuilt exactly from few packets.
};

/// The matrix of an interleaved stripe.
enum class Generator {
  cauchy,     ///< ISA-L's gf_gen_cauchy1_matrix.
  jerasure,   ///< Jerasure's reed_sol_vandermonde_coding_matrix.
  backblaze,  ///< Backblaze's, which is also klauspost's default, Solana's and Sia's.
};

/// Only n and k are needed; what is left unset is chosen to suit the rest.
struct CodeOptions {
  unsigned n = 0;                     ///< Nodes.
  unsigned k = 0;                     ///< Any k nodes restore the data.
  unsigned units = 1;                 ///< Disks of a node; each holds an equal share of its packets.
  std::optional<unsigned> packets{};  ///< Packets that a node holds of each segment.
  std::optional<unsigned> field{};    ///< 8, 16 or 32.
  std::optional<Layout> layout{};
  std::optional<Generator> generator{};  ///< Implies the interleaved layout.
  unsigned r = 1;                        ///< Nodes damaged in the loss that the code is designed for.
  std::optional<unsigned> lose{};        ///< Packets that each of them loses.
  std::optional<unsigned> beta{};        ///< Packets that each other node sends. Unset: minimum storage.
  bool sampled = false;                  ///< Allows searched repairs that are too wide to verify in full.
  /// The field element from which a layered code is built; implies that layout. Leave it unset: a Code
  /// finds one with which any k nodes decode, and refuses one that it cannot check.
  std::optional<unsigned> layer_constant{};
  /// Implies the layered layout, whose default is 1. Each step deeper multiplies a node's packets by n - k
  /// and lowers the traffic of its repair, which reaches the bound at depth n / (n - k), rounded up.
  std::optional<unsigned> depth{};
  /// How many of the other nodes a repair needs. Unset: all that are not damaged.
  std::optional<unsigned> helpers{};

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
  unsigned n() const noexcept;
  unsigned k() const noexcept;
  unsigned units() const noexcept;
  unsigned packets() const noexcept;
  unsigned source_packets() const noexcept;
  /// 1 unless the code is layered more deeply. A deeper code holds only original packets.
  unsigned depth() const noexcept;
  Field field() const noexcept;
  Layout layout() const noexcept;
  /// Whether there are too many sets of nodes to verify a searched repair, and the code is not `sampled`.
  bool too_wide_to_search() const noexcept;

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

  bool operator==(const Code& other) const noexcept;

 private:
  friend struct CodeInternals;
  struct Impl;
  explicit Code(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

}  // namespace regrow
