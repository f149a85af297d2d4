#include "mpi/exchange.hpp"

namespace regrow::mpi {
namespace {

constexpr std::uint64_t turns_between_checks = 16;

}  // namespace

Broadcasts::Broadcasts(const World& world, const PlanDocument& plan, std::vector<unsigned> ranks)
    : world_(world), plan_(plan), ranks_(std::move(ranks)), envelopes_(ranks_.size()) {}

void Broadcasts::gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers) {
  if (turn_ == next_check_) check();
  Exchange::gather(task, here, buffers);
  take_turn(&buffers.parts);
  for (const unsigned sender : task.routine.senders) {
    if (here.empty() || here[0].node() == sender || !task.routine.needs(here[0].node(), sender)) continue;
    const ByteView sealed = envelope(task, sender);
    std::optional<MessagePart> part = open_message_part(plan_, 0, task, sender, sealed);
    if (!part && std::ranges::all_of(sealed, std::logical_not())) throw OtherRankFailed();
    if (!part)
      fail(ErrorKind::io, "what node ", sender, " sent for segment ", task.segment, " arrived damaged");
    buffers.parts[sender] = std::move(*part);
  }
}

Broadcasts::~Broadcasts() {
  if (is_over_) return;
  while (turn_ < next_check_) take_turn(nullptr);
  world_.first_where(true);
}

void Broadcasts::check() {
  is_over_ = world_.first_where(false).has_value();
  if (is_over_) throw OtherRankFailed();
  next_check_ = std::min(turn_ + turns_between_checks, tasks_.size());
}

void Broadcasts::take_turn(const std::vector<MessagePart>* own) {
  const Task task = tasks_[turn_++];
  for (const unsigned sender : task.routine.senders) {
    std::vector<int> members{static_cast<int>(ranks_[sender])};
    for (const unsigned receiver : task.routine.receivers) {
      if (receiver != sender && task.routine.needs(receiver, sender))
        members.push_back(static_cast<int>(ranks_[receiver]));
    }
    if (members.size() == 1) continue;
    const auto sealed = contains(members, static_cast<int>(world_.rank())) ? envelope(task, sender)
                                                                           : std::span<std::uint8_t>();
    if (own == nullptr) {
      std::ranges::fill(sealed, 0);
    } else if (ranks_[sender] == world_.rank()) {
      std::uint8_t* next = sealed.data();
      for (const ByteView piece : (*own)[sender]) next = std::ranges::copy(piece, next).out;
      store(next, message_part_checksum(plan_, task.segment, (*own)[sender]));
    }
    channels_.broadcast(members, sealed);
  }
}

std::span<std::uint8_t> Broadcasts::envelope(const Task& task, unsigned sender) {
  const std::size_t size = task.routine.sealed_part_bytes(sender, plan_.files[0].file.geometry, task.segment);
  return {envelopes_[sender].reserve(size), size};
}

}  // namespace regrow::mpi
