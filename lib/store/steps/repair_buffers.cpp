#include "store/steps/repair_buffers.hpp"

#include "base/fail.hpp"
#include "base/parallel.hpp"

namespace regrow {

StalePlan::StalePlan(const StoredFile& file, unsigned node, const std::string& change)
    : Error(ErrorKind::invalid,
            concat("the plan is stale: on node ", node, ", ", change, " ('", file.name,
                   "'); make new reports, with a full check of that node, and a new plan")) {}

std::vector<const std::uint8_t*> RepairBuffers::read_packets(const NodeReader& node, const Task& task,
                                                             std::span<const unsigned> slots) {
  if (packets_.size() < slots.size()) packets_.resize(slots.size());
  std::vector<const std::uint8_t*> payloads;
  for (const unsigned slot : slots) {
    Record& record = packets_[payloads.size()];
    const bool intact = node.read_packet(task.segment, slot, Search::yes, record);
    if (!intact || node.packet_id(slot, record.coefficients.checksum) !=
                       task.segment_plan.reported_id(node.node(), slot)) {
      throw StalePlan(node.file(), node.node(),
                      concat("packet ", slot, " of segment ", task.segment,
                             intact ? " has changed" : " is now damaged, unreadable or gone"));
    }
    payloads.push_back(record.payload.bytes.data());
  }
  return payloads;
}

Summed RepairBuffers::read_table(const NodeReader& node, const Task& task, unsigned unit) {
  if (!node.read_table(task.segment, unit, Search::yes, table_)) {
    throw StalePlan(
        node.file(), node.node(),
        concat("the fingerprints of segment ", task.segment, " are now damaged, unreadable or gone"));
  }
  return table_.payload;
}

const Transform& RepairBuffers::transform_of(const SegmentPlan& segment_plan, const Matrix& matrix,
                                             const std::function<Matrix()>& make) {
  if (segment_plan_ != &segment_plan) transforms_.clear();
  segment_plan_ = &segment_plan;
  const auto known = transforms_.find(&matrix);
  return known != transforms_.end() ? known->second : transforms_.try_emplace(&matrix, make()).first->second;
}

void RepairBuffers::mix(const SegmentPlan& segment_plan, const Matrix& matrix, Inputs inputs,
                        std::uint8_t* results, std::size_t bytes) {
  std::vector<std::uint8_t*> outputs(matrix.rows());
  for (std::size_t row = 0; row < outputs.size(); ++row) outputs[row] = results + row * bytes;
  transform_of(segment_plan, matrix, [&] { return matrix; }).apply(inputs, outputs, bytes);
}

void RepairBuffers::fingerprint_table_sources(const NodeReader& node, const Task& task,
                                              std::uint8_t* fingerprints) {
  const std::size_t bytes = node.file().geometry.packet_bytes(task.segment);
  for (const Place& table_source : task.segment_plan.table.sources) {
    if (table_source.node != node.node()) continue;
    store(fingerprints, fingerprinter.of({read_packets(node, task, {&table_source.slot, 1})[0], bytes}));
    fingerprints += fingerprint_bytes;
  }
}

MessagePart RepairBuffers::make_message_part(const NodeReader& node, const Task& task) {
  const Geometry& geometry = node.file().geometry;
  const std::size_t bytes = geometry.packet_bytes(task.segment);
  // Reading comes first: a plan alone must not make a node allocate much.
  const Recipe::Send* send = task.segment_plan.send_of(node.node());
  const auto packets = read_packets(node, task, send != nullptr ? send->reads : std::vector<unsigned>());
  Outgoing& outgoing = outgoing_[node.node()];
  std::uint8_t* next =
      outgoing.computed.reserve(task.segment_plan.message_part_bytes(node.node(), geometry, task.segment));

  MessagePart message_part;
  std::vector<std::uint8_t*> mixed;
  const std::size_t sent = task.segment_plan.packets_from(node.node());
  if (outgoing.unchanged.size() < sent) outgoing.unchanged.resize(sent);
  for (std::size_t row = 0; send != nullptr && row < sent; ++row) {
    if (const auto read = send->unchanged_read(row)) {
      message_part.emplace_back(packets[*read], bytes);
      std::swap(outgoing.unchanged[row], packets_[*read]);  // The next read must not reuse its buffer.
    } else {
      message_part.emplace_back(mixed.emplace_back(next), bytes);
      next += bytes;
    }
  }
  if (send != nullptr && !mixed.empty()) {
    transform_of(task.segment_plan, send->mix, [&] {
      return send->mixing_rows();
    }).apply(packets, mixed, bytes);
  }

  std::uint8_t* const fingerprints = next;
  const auto& holder = task.segment_plan.table.holder;
  if (holder && holder->node == node.node()) {
    const ByteView table = read_table(node, task, holder->unit).bytes;
    std::copy(table.begin(), table.end(), fingerprints);
  }
  fingerprint_table_sources(node, task, fingerprints);
  message_part.emplace_back(fingerprints,
                            task.segment_plan.fingerprints_from(node.node(), geometry) * fingerprint_bytes);
  return message_part;
}

unsigned repair_workers(const StoredFile& file, const TaskList& tasks, unsigned threads) {
  const std::uint64_t segment_bytes = file.geometry.segment_bytes();
  return worker_count(threads, 2 * segment_bytes, tasks.size() * segment_bytes);
}

}  // namespace regrow
