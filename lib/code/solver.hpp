#pragma once

#include <optional>
#include <regrow/code.hpp>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

#include "code/program.hpp"

// One question lies behind encoding, decoding, reading and exact repair: these packets are wanted and those
// are held, so which must be read, and what is to be done with them? A fresh code falls into independent
// blocks, and each is first asked to answer from its own original packets: a Reed-Solomon stripe by its
// closed form, and a layered block by its layers. What is left goes to elimination, which takes any packets
// at all. Slot s of node i is packet i * packets() + s.
namespace regrow {

/// A packet that could be read.
struct Held {
  unsigned packet;
  /// Empty if it is as it was encoded. If not, `packet` only says whose it is.
  std::span<const Element> coefficients{};
};

struct Question {
  /// The most welcome first.
  std::span<const Held> held;
  /// Each means that packet as it was encoded.
  std::span<const unsigned> wanted;
  /// The first so many of `held` cost nothing to read. Nor do those that are wanted themselves.
  std::size_t free = 0;
  /// Whether each node will mix what it reads into the fewest packets, which are then what counts.
  bool nodes_mix = false;
  /// What a packet of each node costs to read, or empty if all are alike. With costs, `held` rises in cost,
  /// none of it is free, and a wanted packet that is held may be worked out from cheaper ones.
  std::span<const double> costs{};
};

/// It prepares its arithmetic when asked for a transform, and so is for one thread at a time.
class Solution {
 public:
  /// `read_names` is what the program calls each of `reads`.
  Solution(Program program, std::vector<unsigned> reads, std::vector<unsigned> read_names,
           std::span<const unsigned> wanted)
      : program_(std::move(program)),
        reads_(std::move(reads)),
        read_names_(std::move(read_names)),
        wanted_(wanted.begin(), wanted.end()) {}

  /// Indices into the question's `held`. They rise.
  const std::vector<unsigned>& reads() const { return reads_; }
  /// From the packets of reads(), in that order, to the wanted ones.
  Transform transform() const;
  /// The same from `inputs` packets, of which number places[i] is that of reads()[i]. No other is read.
  Transform transform(std::size_t inputs, std::span<const unsigned> places) const;
  /// The same for only some of the wanted packets, in this order, with no arithmetic that they do not need.
  Transform transform(std::size_t inputs, std::span<const unsigned> places,
                      std::span<const unsigned> some_wanted) const;
  /// The most factors that a transform for those packets prepares.
  std::size_t factors(std::span<const unsigned> some_wanted) const {
    return program_.only_for(some_wanted).factors();
  }

  /// For when the question's `held` was these of a longer list, which rise: reads() then indexes that.
  void reindex(std::span<const unsigned> indices) { reads_ = items_at(indices, reads_); }

 private:
  Program program_;
  std::vector<unsigned> reads_;
  std::vector<unsigned> read_names_;
  std::vector<unsigned> wanted_;
};

/// Nothing if the held packets do not determine every wanted one.
std::optional<Solution> solve_packets(const Code& code, const Question& question);

/// Those of `wanted` that the held packets do not determine. They rise.
std::vector<unsigned> undetermined_packets(const Code& code, std::span<const Held> held,
                                           std::span<const unsigned> wanted);

/// The rank of packets that are all as they were encoded.
unsigned rank_of_originals(const Code& code, std::span<const Held> held);

}  // namespace regrow
