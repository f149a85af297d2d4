#include "shards/scan/scan.hpp"

#include "base/lists.hpp"
#include "base/parallel.hpp"
#include "shards/format/names.hpp"
#include "shards/format/packet_checker.hpp"
#include "shards/io/path.hpp"

namespace regrow {
namespace {

// A node's segments are shared among threads in pieces. These are long enough for a disk to stream, and their
// number is limited so that memory does not grow with the file.
constexpr std::uint64_t least_piece_bytes = std::uint64_t{8} << 20;
constexpr std::uint64_t most_pieces_of_extent = 64;

struct UnitTally {
  bool moved = false;
  bool broke_trust = false;
  std::uint64_t wrong_packets = 0;
};

using Units = std::vector<unsigned>;

/// One thread's share of one node.
struct Piece {
  std::size_t node;
  Segments segments;
  NodeReport report{};
  std::vector<UnitTally> units{};
};

/// A packet that its checksums accept, and that has yet to be held against a table.
struct IntactPacket {
  unsigned slot;
  PacketId id;
  bool moved;
  std::size_t table;
  Bytes coefficients{};  // Unless it is an original.
};

class PieceScanner {
 public:
  explicit PieceScanner(const StoredFile& file) : checker_(file), tables_(file.code.units()) {}

  void scan(const NodeReader& node, const Units& trusted, Piece& piece, Meter& meter) {
    piece.units.resize(tables_.size());
    for (std::uint64_t segment = piece.segments.first; segment < piece.segments.end; ++segment) {
      SegmentReport segment_report = check_segment(node, trusted, segment, piece);
      for (const unsigned unit : trusted) {
        bool& broke_trust = piece.units[unit].broke_trust;
        broke_trust = broke_trust || !read_heads(node, unit, segment, segment_report, piece.report);
      }
      piece.report.extend(segment + 1, segment_report);
      meter.advance(node.file().code.packets() * node.file().geometry.packet_bytes(segment));
    }
  }

 private:
  static bool read_heads(const NodeReader& node, unsigned unit, std::uint64_t segment,
                         SegmentReport& segment_report, NodeReport& report) {
    const Geometry& geometry = node.file().geometry;
    if (geometry.is_lean()) {
      std::fill_n(&segment_report.packet_ids[geometry.slot_at(unit, 1)], geometry.records_per_segment() - 1,
                  original_id);
      return true;
    }
    const ShardReader& shard = *node.first_copy(unit);
    for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
      const std::optional<RecordHead> head = shard.read_head(segment, position);
      if (!head) return false;
      const PacketId packet_id = segment_report.packet_ids[head->slot] =
          node.packet_id(head->slot, head->coefficient_checksum);
      if (packet_id == original_id || report.coefficients.contains(packet_id)) continue;
      std::optional<Bytes> coefficients = shard.read_coefficients(segment, position);
      if (!coefficients) return false;
      report.coefficients.emplace(packet_id, std::move(*coefficients));
    }
    segment_report.tables[unit] = 1;
    return true;
  }

  SegmentReport check_segment(const NodeReader& node, const Units& trusted, std::uint64_t segment,
                              Piece& piece) {
    SegmentReport segment_report(node.file());
    for (unsigned unit = 0; unit < tables_.size(); ++unit) {
      if (contains(trusted, unit) || !node.read_table(segment, unit, Search::yes, tables_[unit])) continue;
      segment_report.tables[unit] = 1;
      piece.units[unit].moved |= tables_[unit].moved;
    }
    const std::size_t first_table =
        std::ranges::find(segment_report.tables, 1) - segment_report.tables.begin();
    const bool has_table = first_table < segment_report.tables.size();
    const bool can_check = has_table || node.file().geometry.is_lean();

    // Short packets are far quicker to fingerprint together, so all are read before any is judged.
    intact_.clear();
    for (unsigned slot = 0; slot < segment_report.packet_ids.size(); ++slot) {
      const unsigned unit = node.file().geometry.unit_of(slot);
      if (contains(trusted, unit) || !node.read_packet(segment, slot, packet_)) continue;
      const std::size_t table = has_table && segment_report.tables[unit] != 0 ? unit : first_table;
      const ByteView coefficients = packet_.coefficients.bytes;
      IntactPacket& packet = intact_.emplace_back(
          IntactPacket{slot, node.packet_id(slot, packet_.coefficients.checksum), packet_.moved, table});
      if (packet.id != original_id) packet.coefficients.assign(coefficients.begin(), coefficients.end());
      if (!can_check) continue;
      const ByteView entries = has_table ? tables_[table].payload.bytes : ByteView();
      checker_.submit(packet_.payload.bytes, {segment, {node.node(), slot}, coefficients, entries});
    }

    const std::vector<std::size_t> wrong = checker_.find_wrong();
    for (std::size_t i = 0; i < intact_.size(); ++i) {
      IntactPacket& packet = intact_[i];
      UnitTally& tally = piece.units[node.file().geometry.unit_of(packet.slot)];
      if (std::ranges::binary_search(wrong, i)) {
        // The packet or the table may be the wrong one, so neither is trusted.
        if (has_table) segment_report.tables[packet.table] = 0;
        ++tally.wrong_packets;
        continue;
      }
      tally.moved |= packet.moved;
      segment_report.packet_ids[packet.slot] = packet.id;
      if (packet.id != original_id)
        piece.report.coefficients.try_emplace(packet.id, std::move(packet.coefficients));
    }
    return segment_report;
  }

  PacketChecker checker_;
  std::vector<Record> tables_;
  Record packet_;
  std::vector<IntactPacket> intact_;
};

std::vector<Piece> cut_into_pieces(std::span<const NodeReader> nodes, Segments range) {
  const StoredFile& file = nodes[0].file();
  const std::uint64_t least_step =
      divide_up(least_piece_bytes, file.code.packets() * file.geometry.record_bytes(0, 1));
  std::vector<Piece> pieces;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (const Segments& held : nodes[node].extent()) {
      const auto [start, end] = held.within(range);
      const std::uint64_t step = std::max(least_step, held.count() / most_pieces_of_extent);
      for (std::uint64_t first = start; first < end; first += step) {
        pieces.push_back({node, {first, std::min(first + step, end)}});
      }
    }
  }
  // In this order, threads that run at the same time read different nodes, and so different disks.
  std::ranges::stable_sort(pieces, {}, [](const Piece& piece) { return piece.segments.first; });
  return pieces;
}

std::string describe_lost_records(const NodeReader& node, const NodeReport& report, unsigned unit,
                                  Segments range) {
  const Geometry& geometry = node.file().geometry;
  std::uint64_t packets = 0;
  std::uint64_t tables = 0;
  std::uint64_t first = 0;
  for (const NodeReport::ReportedRun& run : report.runs) {
    const auto packet_ids = run.segment_report.packet_ids.begin() + geometry.slot_at(unit, 1);
    const std::uint64_t scanned = range.within({first, run.end}).count();
    packets += scanned * std::count(packet_ids, packet_ids + geometry.records_per_segment() - 1, lost_id);
    if (!geometry.is_lean() && run.segment_report.tables[unit] == 0) tables += scanned;
    first = run.end;
  }
  if (packets + tables == 0) return {};
  return concat("damaged or gone: ", packets > 0 ? counted(packets, "packet") : "",
                packets > 0 && tables > 0 ? " and " : "",
                tables > 0 ? counted(tables, "table") + " of fingerprints" : "");
}

void judge_shard(const NodeReader& node, unsigned unit, const UnitTally& tally, Segments range,
                 NodeScan& scan) {
  const NodeLocation& location = node.location();
  const ShardReader* shard = node.first_copy(unit);
  if (shard == nullptr) {
    const std::string usual_name = shard_name(node.file(), unit);
    scan.shard_repair.push_back(ShardRepair::rewrite);
    scan.faults.push_back(location.folder.empty()
                              ? concat(usual_name, " of node ", location.node, " is missing")
                              : join(location.folder, usual_name) + " is missing");
    return;
  }
  const std::string& path = location.copies[unit][0];
  ++scan.report.shards;
  const NameKind name = kind_of_name(node.file(), unit, path);
  if (name == NameKind::usual) ++scan.report.named_shards;
  if (name == NameKind::spare) ++scan.report.spare_shards;

  ShardRepair& shard_repair = scan.shard_repair.emplace_back(ShardRepair::none);
  const auto check = [&](bool faulty, ShardRepair remedy, const auto&... fault) {
    if (!faulty) return;
    shard_repair = std::max(shard_repair, remedy);
    scan.faults.push_back(concat(path, ": ", fault...));
  };
  const std::string lost = describe_lost_records(node, scan.report, unit, range);
  check(!lost.empty(), ShardRepair::none, lost);
  check(tally.wrong_packets > 0, ShardRepair::none,
        "wrong by fingerprint, though right by checksum: ", counted(tally.wrong_packets, "packet"));
  check(!shard->frame_is_intact(), ShardRepair::frame, "its header, the header's copy or its size is wrong");
  check(shard->met_read_error(), ShardRepair::rewrite, "part of it cannot be read");
  check(tally.moved, ShardRepair::rewrite, "some records were found out of place, or only in a duplicate");
  check(!location.is_home(unit), ShardRepair::rewrite, "it belongs in ", location.folder);
}

/// One pass, which reads at most the heads of the `trusted` units of each node. A unit that shows damage is
/// taken out of that list, and its node must then be scanned again.
std::vector<NodeScan> scan_trusting(std::span<const NodeReader> nodes, std::span<Units> trusted,
                                    Segments scanned, Crew crew) {
  const StoredFile& file = nodes[0].file();
  const Geometry& geometry = file.geometry;
  std::vector<Piece> pieces = cut_into_pieces(nodes, scanned);
  std::uint64_t work = 0;
  for (const Piece& piece : pieces) work += file.code.packets() * geometry.packet_bytes(piece.segments);
  crew.meter.expect(work);
  const unsigned workers = worker_count(crew.threads, 2 * geometry.packet_size(), work);
  PerWorker<PieceScanner> scanners(workers);
  parallel_for(pieces.size(), workers, [&](std::uint64_t index, unsigned worker) {
    Piece& piece = pieces[index];
    scanners.get(worker, file).scan(nodes[piece.node], trusted[piece.node], piece, crew.meter);
  });

  const SegmentReport nothing(file);
  std::vector<NodeScan> scans(nodes.size());
  std::vector<std::vector<UnitTally>> tallies(nodes.size(), std::vector<UnitTally>(file.code.units()));
  for (Piece& piece : pieces) {
    NodeReport& report = scans[piece.node].report;
    report.extend(piece.segments.first, nothing);
    for (const NodeReport::ReportedRun& run : piece.report.runs) report.extend(run.end, run.segment_report);
    report.coefficients.merge(piece.report.coefficients);
    for (unsigned unit = 0; unit < piece.units.size(); ++unit) {
      tallies[piece.node][unit].broke_trust |= piece.units[unit].broke_trust;
      tallies[piece.node][unit].moved |= piece.units[unit].moved;
      tallies[piece.node][unit].wrong_packets += piece.units[unit].wrong_packets;
    }
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    NodeScan& scan = scans[i];
    scan.report.node = nodes[i].node();
    scan.report.trusted_units = trusted[i];
    std::erase_if(trusted[i], [&](unsigned unit) { return tallies[i][unit].broke_trust; });
    scan.report.at_home =
        node_of_folder(nodes[i].location().folder).value_or(nodes[i].node()) == nodes[i].node();
    scan.report.extend(geometry.segments(), nothing);
    for (unsigned unit = 0; unit < file.code.units(); ++unit) {
      judge_shard(nodes[i], unit, tallies[i][unit], scanned, scan);
      scan.report.untidy |= scan.shard_repair[unit] != ShardRepair::none;
    }
  }
  return scans;
}

}  // namespace

std::vector<NodeScan> scan_nodes(std::span<const NodeReader> nodes, Crew crew, const ScanOptions& options) {
  const StoredFile& file = nodes[0].file();
  std::vector<Units> trusted(nodes.size());
  for (std::size_t node = 0; options.quick && node < nodes.size(); ++node) {
    for (unsigned unit = 0; unit < file.code.units(); ++unit) {
      const ShardReader* shard = nodes[node].first_copy(unit);
      if (shard == nullptr || contains(options.checked_units, unit) || !shard->frame_is_intact()) continue;
      shard->expect_scattered_reads();
      trusted[node].push_back(unit);
    }
  }
  std::vector<NodeScan> scans = scan_trusting(nodes, trusted, options.range, crew);
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    while (scans[node].report.trusted_units != trusted[node]) {
      scans[node] =
          std::move(scan_trusting(nodes.subspan(node, 1), {&trusted[node], 1}, options.range, crew)[0]);
    }
  }
  return scans;
}

FileReport collect_reports(const StoredFile& file, std::vector<NodeScan> scans, Notes& notes) {
  FileReport report{file, {}};
  for (NodeScan& scan : scans) {
    notes.insert(notes.end(), scan.faults.begin(), scan.faults.end());
    report.nodes.push_back(std::move(scan.report));
  }
  return report;
}

}  // namespace regrow
