#pragma once

#include "base/buffer.hpp"
#include "shards/format/plan.hpp"
#include "shards/io/file_system.hpp"

namespace regrow {

/// What a message says about one file: one node's message parts, in the order of their segments.
struct Section {
  unsigned file;  ///< An index into the plan's files.
  unsigned node;
};

/// A message part's packets and then its fingerprints, which may be none. They need not lie end to end.
using MessagePart = std::vector<ByteView>;

Bytes write_message_header(const PlanDocument& plan, std::span<const Section> sections);
/// What follows each message part in a message.
std::uint64_t message_part_checksum(const PlanDocument& plan, std::uint64_t segment,
                                    std::span<const ByteView> message_part);
/// Splits a message part that lies end to end with its checksum. Nothing if it is damaged.
std::optional<MessagePart> open_message_part(const PlanDocument& plan, unsigned file, const Task& task,
                                             unsigned sender, ByteView sealed);
/// Of all the messages that `schedule` asks for, the bytes that are not packets.
std::uint64_t message_overhead(const FileSchedule& schedule);

/// A message that is checked to be of `plan`, and of the size that the plan gives it. Threads may share one.
class Message {
 public:
  /// `name` is for errors.
  Message(std::unique_ptr<File> file, const std::string& name, const PlanDocument& plan);

  /// The node that it speaks for about one of the plan's files.
  std::optional<unsigned> sender(unsigned file) const;
  /// Reads and checks a message part.
  MessagePart message_part(unsigned file, const Task& task, Buffer& buffer) const;

 private:
  struct SectionLayout {
    unsigned node;
    std::vector<std::uint64_t> run_offsets;
  };

  std::unique_ptr<File> file_;
  std::string name_;
  const PlanDocument* plan_;
  std::map<unsigned, SectionLayout> sections_;
};

}  // namespace regrow
