#pragma once

#include <limits>
#include <optional>

#include "repair/model/checker.hpp"
#include "repair/search/random_draw.hpp"

// Where the paper's Proposition 1 enlarges the field until a random draw is likely to pass, this keeps the
// field small and mends the draw.
namespace regrow {

/// What a block's searches may spend. It counts arithmetic and not time, so that a plan is the same on every
/// machine.
struct Effort {
  Work for_reads = 0;                             ///< Past this, a search no longer tries to read little.
  Work limit = std::numeric_limits<Work>::max();  ///< Past this, it gives up.
  Work spent = 0;
  bool keeps_reads = false;  ///< Whether the reads are known to be the least that will do.

  bool saves_reads() const { return spent < for_reads; }
  bool ran_out() const { return spent >= limit; }
};

/// It has neither if the effort ran out.
struct SearchOutcome {
  std::optional<Recipe> recipe;   ///< Checked in full.
  std::optional<Fault> obstacle;  ///< No reads and no coefficients fix it: the shares must change.
};

/// Looks for a recipe in which each sender sends its count. It starts from the given reads, and changes or
/// adds to them as it must.
SearchOutcome search_locally(const Block& block, const std::vector<Sender>& senders, Effort& effort,
                             Random& random);

/// The least rank that the fault's packets lack after a few draws in which the senders read all they have.
unsigned least_shortfall(const Block& block, std::vector<Sender> senders, const Fault& fault, Random& random);

}  // namespace regrow
