#pragma once

#include <optional>
#include <regrow/code.hpp>
#include <regrow/matrix.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/transform.hpp>
#include <string>
#include <vector>

#include "base/wire.hpp"

namespace regrow {

/// The repair of one segment, as plain data: what passes from coefficients to bytes.
///
/// A recipe for a deep code is usually *unmixed*: every `mix` is empty. Its senders send what they read, as
/// it is stored, and deep_rebuilds() works out how each receiver's slots follow from what it hears and reads.
struct Recipe {
  /// A node broadcasts mix * (its packets in `reads`).
  struct Send {
    unsigned node;
    std::vector<unsigned> reads;
    Matrix mix;

    /// How many broadcasts.
    std::size_t packets() const { return mix.rows() == 0 ? reads.size() : mix.rows(); }
    /// Where in `reads` the packet is that this row of `mix` sends as it is, if it does.
    std::optional<std::size_t> unchanged_read(std::size_t row) const;
    /// The other rows of `mix`, in order: all the arithmetic that the node has to do.
    Matrix mixing_rows() const;
  };
  /// A node fills `slots` with mix * (all broadcasts in the order of `sends`, then its packets in `reads`).
  /// `reads` and `slots` are disjoint. The columns of its own broadcasts are zero, unless it overwrites a
  /// packet that it sends.
  struct Rebuild {
    unsigned node;
    std::vector<unsigned> slots;
    std::vector<unsigned> reads;
    Matrix mix;
  };

  std::vector<Send> sends;        ///< By rising node; none is empty. Slot lists rise too.
  std::vector<Rebuild> rebuilds;  ///< Likewise.

  std::vector<Method> methods;  ///< Those used, each once.
  unsigned conventional_packets = 0;
  /// 0 if every set of nodes was checked; else a bound on the chance that a given set of k cannot decode.
  double failure_probability = 0;
  /// Whether searched packets are left for another refresh. It is not serialised.
  bool refresh_again = false;
  /// Why a method other than the one asked for, or than the cheapest, was used.
  std::vector<std::string> notes;
  /// Unknown nodes, whose lost packets were taken to be the originals when the new ones were checked.
  std::vector<unsigned> assumed_nodes;

  /// Whether the node rebuilds a slot that it reads to send, as only a refresh does. It then needs its own
  /// broadcasts.
  bool overwrites_what_it_sends(unsigned node) const;
  bool unmixed() const { return !sends.empty() && sends.front().mix.rows() == 0; }
  unsigned sent_packets() const;
  /// What the senders read.
  unsigned read_packets() const;
};

/// A recipe for some slots of every node, in which they are numbered from 0.
struct PartialRecipe {
  std::vector<unsigned> slots;
  Recipe recipe;
};

/// The sends and rebuilds of recipes for disjoint slots, as one.
Recipe join_recipes(const std::vector<PartialRecipe>& parts, const Code& code);

void write_recipe(WireWriter& out, const Recipe& recipe);
/// Checks every index and dimension against the code.
Recipe read_recipe(WireReader& in, const Code& code);

}  // namespace regrow
