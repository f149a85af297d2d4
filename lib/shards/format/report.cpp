#include "shards/format/report.hpp"

#include <algorithm>

namespace regrow {
namespace {

// On the wire an id is 0, 1, or this plus an index into the report's coefficients.
constexpr unsigned first_changed = 2;

void write_node(WireWriter& out, const NodeReport& report) {
  out.u16(report.node);
  out.u16(report.shards);
  out.u16(report.named_shards);
  out.u16(report.spare_shards);
  out.u8(report.at_home ? 1 : 0);
  out.u8(report.untidy ? 1 : 0);
  out.u16(report.trusted_units.size());
  for (const unsigned unit : report.trusted_units) out.u16(unit);
  std::map<PacketId, std::size_t> numbers{{lost_id, 0}, {original_id, 1}};
  out.u32(report.coefficients.size());
  for (const auto& [packet_id, coefficients] : report.coefficients) {
    numbers.emplace(packet_id, numbers.size());
    out.bytes(coefficients);
  }
  out.u32(report.runs.size());
  for (const NodeReport::ReportedRun& run : report.runs) {
    out.u32(run.end);
    out.bytes(run.segment_report.tables);
    for (const PacketId packet_id : run.segment_report.packet_ids) out.u32(numbers.at(packet_id));
  }
}

NodeReport read_node(WireReader& in, const StoredFile& file) {
  const Code& code = file.code;
  NodeReport report;
  report.node = in.u16();
  in.require(report.node < code.n(), "a node is not below n");
  report.shards = in.u16();
  report.named_shards = in.u16();
  if (in.version() > 1) report.spare_shards = in.u16();
  in.require(report.named_shards + report.spare_shards <= report.shards &&
                 (report.shards <= code.units() || file.format() >= 3),
             "it has too many shards");
  report.at_home = in.flag();
  report.untidy = in.flag();
  std::vector<unsigned>& trusted = report.trusted_units;
  for (unsigned left = in.version() > 1 ? in.u16() : 0; left > 0; --left) {
    const unsigned unit = in.u16();
    in.require(unit < code.units() && (trusted.empty() || trusted.back() < unit),
               "a unit is out of range or out of order");
    trusted.push_back(unit);
  }

  std::vector<PacketId> packet_ids{lost_id, original_id};
  const std::size_t row_bytes = file.geometry.coefficient_bytes(1);
  const unsigned rows = in.count(std::max<std::size_t>(row_bytes, 1));
  in.require(rows == 0 || !file.geometry.is_lean(), "it has coefficients, and its file's records have none");
  while (packet_ids.size() < first_changed + std::size_t{rows}) {
    const ByteView row = in.bytes(row_bytes);
    packet_ids.push_back(changed_id(hash64(row)));
    report.coefficients.emplace(packet_ids.back(), Bytes(row.begin(), row.end()));
  }

  std::uint64_t covered = 0;
  for (unsigned runs = in.count(4 + 4 * code.packets()); runs > 0; --runs) {
    const std::uint64_t end = in.u32();
    in.require(end > covered, "its segments are out of order");
    SegmentReport segment_report(file);
    for (std::uint8_t& table : segment_report.tables) table = in.flag() ? 1 : 0;
    for (PacketId& packet_id : segment_report.packet_ids) {
      const unsigned number = in.u32();
      in.require(number < packet_ids.size(), "a packet has no coefficients");
      packet_id = packet_ids[number];
    }
    report.extend(covered = end, segment_report);
  }
  in.require(covered == file.geometry.segments(), "it does not cover the file's segments");
  return report;
}

}  // namespace

void NodeReport::extend(std::uint64_t end, const SegmentReport& segment_report) {
  if (end <= (runs.empty() ? 0 : runs.back().end)) return;
  if (!runs.empty() && runs.back().segment_report == segment_report) {
    runs.back().end = end;
  } else {
    runs.push_back({end, segment_report});
  }
}

Bytes write_report(std::span<const FileReport> files) {
  unsigned format = 2;  // The oldest that is still written.
  std::size_t entries = 0;
  for (const FileReport& file : files) {
    format = std::max(format, file.file.format());
    entries += file.nodes.size();
  }
  WireWriter out(report_magic, format);
  out.u32(entries);
  for (const FileReport& file : files) {
    for (const NodeReport& node : file.nodes) {
      write_stored_file(out, file.file);
      write_node(out, node);
    }
  }
  return out.seal();
}

std::vector<FileReport> parse_report(ByteView bytes) {
  WireReader in(bytes, report_magic, "report", latest_format);
  std::vector<FileReport> files;
  for (unsigned entries = in.count(1); entries > 0; --entries) {
    FileReport& entry = files.emplace_back(FileReport{read_stored_file(in), {}});
    entry.nodes.push_back(read_node(in, entry.file));
  }
  in.finish();
  return files;
}

}  // namespace regrow
