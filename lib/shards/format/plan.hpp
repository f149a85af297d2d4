#pragma once

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/plan_internals.hpp"
#include "shards/format/report.hpp"

namespace regrow {

/// How a segment's table of fingerprints reaches the nodes that have lost every copy of it.
struct TableTransfer {
  struct Holder {
    unsigned node;
    unsigned unit;
  };

  bool is_held_by(unsigned node) const { return holder && holder->node == node; }

  std::vector<unsigned> receivers;
  std::optional<Holder> holder;
  /// If no copy survives anywhere: packets, by rising node, whose fingerprints are sent instead. The square
  /// matrix turns those into the table, followed by sums that are zero unless a source is wrong.
  std::vector<Place> sources;
  std::optional<Matrix> solution;
};

/// The id under which a plan relies on a lost source packet that lies past the file's end. Such a packet is
/// all zeros, so whoever needs it can make it. No report holds this id.
inline constexpr PacketId padding_id = 4;

/// Whether the packet in this place of the file's last segment lies past the file's end.
bool is_padding(const StoredFile& file, Place place);

/// Packed coefficients, by slot.
using SlotRows = std::map<unsigned, Bytes>;

/// What is done for each of the segments that are in one state: a RepairPlan, and what shards need besides.
struct SegmentRoutine {
  /// Works out what is not stored in a plan: `senders`, `padding_senders`, and the padding in `new_packets`.
  void complete(const Geometry& geometry);

  const Recipe& recipe() const { return PlanInternals::recipe(repair); }
  PacketId reported_id(unsigned node, unsigned slot) const;
  /// The slots that the node reads to make its message part.
  std::vector<unsigned> slots_read_to_send(unsigned node) const;
  std::span<const unsigned> slots_read_to_rebuild(unsigned node) const;
  /// A node's message part is all that it broadcasts for one segment: packets, then fingerprints.
  std::size_t fingerprints_from(unsigned node, const Geometry& geometry) const;
  /// The size of that part, with the checksum that follows it in a message.
  std::size_t sealed_part_bytes(unsigned node, const Geometry& geometry, std::uint64_t segment) const;
  /// Whether a node needs a message part. It needs its own only in a refresh, or to work out a table.
  bool needs(unsigned receiver, unsigned sender) const;

  RepairPlan repair;
  std::vector<unsigned> receivers{};  ///< Nodes that write a packet or a table.
  TableTransfer table{};
  std::vector<Bytes> sent_coefficients{};      ///< Packed, in the order of the broadcasts.
  std::map<unsigned, SlotRows> new_packets{};  ///< By node: those that it writes.
  /// By node and slot, the reported packets that it relies on, except for original_id.
  std::map<std::pair<unsigned, unsigned>, PacketId> packet_ids{};
  std::vector<unsigned> senders{};  ///< Nodes whose message part has to be carried, in rising order.
  /// Nodes whose message part is made of padding alone. They may be gone, so each receiver makes it itself.
  std::vector<unsigned> padding_senders{};
};

/// Which routine repairs each segment of one file.
struct FileSchedule {
  struct ScheduledRun : Segments {
    std::size_t routine;
  };

  /// Whether it makes packets other than the originals.
  bool has_searches() const;

  StoredFile file;
  std::vector<unsigned> mended_nodes{};
  std::vector<unsigned> moved_nodes{};  ///< Those that reported from a folder that is named for another node.
  std::vector<unsigned> quick_nodes{};  ///< Those that took packets on trust.
  std::vector<SegmentRoutine> routines{};
  std::vector<ScheduledRun> runs{};  ///< In rising order; segments that need nothing are left out.
};

/// What step 2 writes, and every node is given.
struct PlanDocument {
  std::uint64_t id = 0;  ///< Its checksum.
  std::vector<FileSchedule> files;
};

inline constexpr std::string_view plan_magic = "REGROWPL";

Bytes write_plan(std::span<const FileSchedule> files);
PlanDocument parse_plan(ByteView bytes);

/// A plan cannot go on with what the nodes reported: a packet has changed since, or was taken on trust and is
/// bad. Full reports and a new plan put that right, so this is the one error after which the driver tries
/// again.
class StalePlan : public Error {
 public:
  explicit StalePlan(const std::string& message) : Error(ErrorKind::invalid, message) {}
  StalePlan(const StoredFile& file, unsigned node, const std::string& change)
      : StalePlan(concat("the plan is stale: on node ", node, ", ", change, " ('", file.name,
                         "'); make new reports, with a full check of that node, and a new plan")) {}
};

/// One segment's repair.
struct Task {
  const SegmentRoutine& routine;
  std::uint64_t segment;
  std::size_t run;
};

/// Numbers the segments that a plan repairs, or just those for which `sender` sends something.
class TaskList {
 public:
  explicit TaskList(const FileSchedule& schedule, std::optional<unsigned> sender = {});

  std::uint64_t size() const { return ends_.empty() ? 0 : ends_.back(); }
  Task operator[](std::uint64_t index) const;

 private:
  const FileSchedule& schedule_;
  std::vector<std::uint64_t> ends_;  // By run: the number of tasks up to its end.
};

}  // namespace regrow
