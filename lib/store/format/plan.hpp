#pragma once

#include <algorithm>
#include <functional>
#include <regrow/repair.hpp>

#include "base/lists.hpp"
#include "repair/recipe.hpp"
#include "store/format/report.hpp"

namespace regrow {

/// How a segment's table of fingerprints reaches the nodes that have lost every copy of it.
struct TableTransfer {
  struct Holder {
    unsigned node;
    unsigned unit;
  };

  std::vector<unsigned> receivers;
  std::optional<Holder> holder;
  /// If no copy survives anywhere: packets, by rising node, whose fingerprints are sent instead. The square
  /// matrix turns those into the table, followed by sums that are zero unless a source is wrong.
  std::vector<Place> sources;
  std::optional<Matrix> solution;
};

/// The repair of all segments that are in one state.
struct SegmentPlan {
  const Recipe::Send* send_of(unsigned node) const;
  const Recipe::Rebuild* rebuild_of(unsigned node) const;
  PacketId reported_id(unsigned node, unsigned slot) const;

  /// A node's message part is all that it broadcasts for one segment: packets, then fingerprints.
  std::size_t packets_from(unsigned node) const;
  std::size_t fingerprints_from(unsigned node, const Geometry& geometry) const;
  std::size_t message_part_bytes(unsigned node, const Geometry& geometry, std::uint64_t segment) const;
  /// The nodes whose message part is not empty, in rising order.
  std::vector<unsigned> senders() const;
  bool needs(unsigned receiver, unsigned sender) const;

  Recipe recipe;
  std::vector<unsigned> receivers;  ///< Nodes that write a packet or a table.
  TableTransfer table;
  /// Packed, by node: of each packet that it broadcasts, and of each that it rebuilds.
  std::map<unsigned, std::vector<Bytes>> sent_coefficients;
  std::map<unsigned, std::vector<Bytes>> rebuilt_coefficients;
  /// By node and slot, the reported packets that it relies on, except for original_id.
  std::map<std::pair<unsigned, unsigned>, PacketId> packet_ids;
};

struct FilePlan {
  /// The segments from `first` up to `end`.
  struct PlannedRun {
    std::uint64_t first;
    std::uint64_t end;
    std::size_t segment_plan;
  };

  StoredFile file;
  std::vector<unsigned> mended_nodes{};
  std::vector<unsigned> moved_nodes{};  ///< Those that reported from a folder that is named for another node.
  std::vector<unsigned> quick_nodes{};  ///< Those that took packets on trust.
  std::vector<SegmentPlan> segment_plans{};
  std::vector<PlannedRun> runs{};  ///< In rising order; segments that need nothing are left out.
};

struct Plan {
  std::uint64_t id = 0;  ///< Its checksum.
  std::vector<FilePlan> files;
};

inline constexpr std::string_view plan_magic = "REGROWPL";

Bytes write_plan(std::span<const FilePlan> files);
Plan read_plan(ByteView bytes);

/// One segment's repair.
struct Task {
  const SegmentPlan& segment_plan;
  std::uint64_t segment;
  std::size_t run;
};

/// Numbers the segments of a plan whose own plan passes a test.
class TaskList {
 public:
  TaskList(const FilePlan& plan, const std::function<bool(const SegmentPlan&)>& includes);

  std::uint64_t size() const { return ends_.empty() ? 0 : ends_.back(); }
  Task operator[](std::uint64_t index) const;

 private:
  const FilePlan& plan_;
  std::vector<std::uint64_t> ends_;  // By run: the number of tasks up to its end.
};

}  // namespace regrow
