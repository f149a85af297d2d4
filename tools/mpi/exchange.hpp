#pragma once

#include "mpi/world.hpp"
#include "shards/steps/carry_out.hpp"

namespace regrow::mpi {

/// Ends a rank's part in a repair because another rank has failed. That one reports the error.
struct OtherRankFailed {};

/// Carries the message parts of a plan's one file, a segment at a time: each helper broadcasts its part once,
/// to the ranks that need it. Every rank makes one, and gives it the tasks in order, on one thread.
///
/// A broadcast waits for its members, so a rank that fails cannot just leave. It keeps its turn with blank
/// parts until the next check, at which all ranks learn of it.
class Broadcasts final : public Exchange {
 public:
  /// `ranks` is by node.
  Broadcasts(const World& world, const PlanDocument& plan, std::vector<unsigned> ranks);
  /// Unless it has finished, this rank has failed, and gives up.
  ~Broadcasts() override;

  void gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers) override;
  void finish() override {
    check();
    is_over_ = true;
  }

 private:
  void check();
  /// `own` is null for a blank part.
  void take_turn(const std::vector<MessagePart>* own);
  std::span<std::uint8_t> envelope(const Task& task, unsigned sender);

  const World& world_;
  const PlanDocument& plan_;
  std::vector<unsigned> ranks_;
  TaskList tasks_{plan_.files[0]};
  Channels channels_;
  std::vector<Buffer> envelopes_;  // By sender: a message part and its checksum.
  std::uint64_t turn_ = 0;
  std::uint64_t next_check_ = 0;
  bool is_over_ = false;
};

}  // namespace regrow::mpi
