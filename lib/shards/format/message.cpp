#include "shards/format/message.hpp"

#include <utility>

namespace regrow {
namespace {

constexpr std::string_view message_magic = "REGROWMS";
constexpr std::size_t count_offset = message_magic.size() + 2 + 8;
constexpr std::size_t section_entry_bytes = 6;

constexpr std::uint64_t header_bytes(std::uint64_t sections) {
  return count_offset + 4 + sections * section_entry_bytes + checksum_bytes;
}

/// The bytes that `node` puts in its message for the first `count` segments of a run.
std::uint64_t run_bytes(const FileSchedule& schedule, const FileSchedule::ScheduledRun& run,
                        std::uint64_t count, unsigned node) {
  const Geometry& geometry = schedule.file.geometry;
  const SegmentRoutine& routine = schedule.routines[run.routine];
  if (!contains(routine.senders, node)) return 0;
  const std::size_t packets = routine.repair.sent_packets(node);
  const std::size_t fingerprints = routine.fingerprints_from(node, geometry);
  return packets * geometry.packet_bytes({run.first, run.first + count}) +
         count * (packets * geometry.stamp_bytes() + fingerprints * fingerprint_bytes + checksum_bytes);
}

}  // namespace

Bytes write_message_header(const PlanDocument& plan, std::span<const Section> sections) {
  WireWriter out(message_magic);
  out.u64(plan.id);
  out.u32(sections.size());
  for (const Section& section : sections) {
    out.u32(section.file);
    out.u16(section.node);
  }
  return out.seal();
}

std::uint64_t message_part_checksum(const PlanDocument& plan, std::uint64_t segment,
                                    std::span<const ByteView> message_part) {
  return hash64_of_parts(message_part) ^ (plan.id + segment);
}

std::optional<MessagePart> open_message_part(const PlanDocument& plan, unsigned file, const Task& task,
                                             unsigned sender, ByteView sealed) {
  const std::size_t packet_bytes = plan.files[file].file.geometry.coded_bytes(task.segment);
  ByteView rest = sealed.first(sealed.size() - checksum_bytes);
  if (load<std::uint64_t>(&sealed[rest.size()]) != message_part_checksum(plan, task.segment, {&rest, 1}))
    return {};
  MessagePart message_part(task.routine.repair.sent_packets(sender));
  for (ByteView& packet : message_part)
    packet = std::exchange(rest, rest.subspan(packet_bytes)).first(packet_bytes);
  message_part.push_back(rest);
  return message_part;
}

std::uint64_t message_overhead(const FileSchedule& schedule) {
  std::vector<unsigned> senders;
  std::uint64_t bytes = 0;
  for (const FileSchedule::ScheduledRun& run : schedule.runs) {
    const SegmentRoutine& routine = schedule.routines[run.routine];
    for (const unsigned node : routine.senders) {
      add_once(senders, node);
      bytes += run_bytes(schedule, run, run.count(), node) -
               routine.repair.sent_packets(node) * schedule.file.geometry.packet_bytes(run);
    }
  }
  return bytes + senders.size() * header_bytes(1);
}

Message::Message(std::unique_ptr<File> file, const std::string& name, const PlanDocument& plan) try
    : file_(std::move(file)), name_(name), plan_(&plan) {
  const std::uint64_t size = file_->size();
  Bytes header(header_bytes(0));
  file_->read(0, header);
  // A count that is out of reach leaves the header too short, and so it fails its checksum.
  constexpr std::uint64_t max_sections = 1 << 24;
  const std::uint64_t claimed = load<std::uint32_t>(&header[count_offset]);
  if (claimed <= max_sections && header_bytes(claimed) <= size) header.resize(header_bytes(claimed));
  header.resize(file_->read(0, header));

  WireReader in(header, message_magic, "message");
  if (in.u64() != plan.id) refuse("this message was made for another plan");
  std::uint64_t offset = header.size();
  for (unsigned sections = in.count(section_entry_bytes); sections > 0; --sections) {
    const unsigned index = in.u32();
    in.require(index < plan.files.size() && !sections_.contains(index),
               "a section is of no file in the plan");
    const FileSchedule& schedule = plan.files[index];
    SectionLayout& layout = sections_[index];
    layout.node = in.u16();
    in.require(layout.node < schedule.file.code.n(), "its node is not below n");
    for (const FileSchedule::ScheduledRun& run : schedule.runs) {
      layout.run_offsets.push_back(offset);
      const std::uint64_t bytes = run_bytes(schedule, run, run.count(), layout.node);
      if (bytes > size - offset) refuse("the message from node ", layout.node, " is cut short");
      offset += bytes;
    }
  }
  in.finish();
  in.require(offset == size, "it has bytes after its end");
} catch (const Error& error) {
  fail(error.kind(), name, ": ", error.what());
}

std::optional<unsigned> Message::sender(unsigned file) const {
  const auto section = sections_.find(file);
  if (section == sections_.end()) return {};
  return section->second.node;
}

MessagePart Message::message_part(unsigned file, const Task& task, Buffer& buffer) const {
  const SectionLayout& layout = sections_.at(file);
  const FileSchedule& schedule = plan_->files[file];
  const FileSchedule::ScheduledRun& run = schedule.runs[task.run];
  const std::uint64_t offset =
      layout.run_offsets[task.run] + run_bytes(schedule, run, task.segment - run.first, layout.node);
  const std::size_t size = task.routine.sealed_part_bytes(layout.node, schedule.file.geometry, task.segment);
  const std::span<std::uint8_t> bytes{buffer.reserve(size), size};
  std::optional<MessagePart> message_part;
  if (file_->read(offset, bytes) == bytes.size())
    message_part = open_message_part(*plan_, file, task, layout.node, bytes);
  if (!message_part) {
    refuse(name_, ": the message from node ", layout.node, " is damaged at segment ", task.segment, " of '",
           schedule.file.name, "'; have it sent again");
  }
  return std::move(*message_part);
}

}  // namespace regrow
