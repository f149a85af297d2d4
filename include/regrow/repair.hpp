#pragma once

#include <regrow/export.h>

#include <memory>
#include <optional>
#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/run_options.hpp>
#include <regrow/types.hpp>
#include <span>
#include <string>
#include <vector>

namespace regrow {

/// Where a packet is kept.
struct Place {
  unsigned node = 0;
  unsigned slot = 0;
  bool operator==(const Place&) const = default;
};

/// The coefficients of every packet that the nodes hold of one segment. A searched repair changes them, so
/// keep them with the packets. A plain value: threads may share a const one.
class REGROW_API Inventory {
 public:
  /// As freshly encoded, with nothing lost.
  explicit Inventory(Code code);
  /// From at least one node_report(), all of the same code. A node that has no report is lost.
  static Inventory from_reports(std::span<const Bytes> reports);

  const Code& code() const noexcept { return code_; }
  /// Empty for a lost packet. Valid until the inventory changes.
  std::span<const Element> coefficients(unsigned node, unsigned slot) const;
  bool is_lost(unsigned node, unsigned slot) const;
  /// Whether the packet is there, and as it was encoded.
  bool is_original(unsigned node, unsigned slot) const;
  /// The code and one node's part of the inventory, versioned and checksummed: to store, or to send.
  Bytes node_report(unsigned node) const;

  /// A code of depth 2 or more takes no coefficients but the original ones.
  void set(unsigned node, unsigned slot, std::span<const Element> coefficients);
  /// Records that the packet is there, as it was encoded.
  void restore(unsigned node, unsigned slot);
  void lose(unsigned node, unsigned slot);
  void lose_node(unsigned node);

  /// The segment can be decoded and repaired if this is the code's source_packets().
  unsigned rank() const;
  /// Surviving packets that a repair must replace, because they leave some nodes with too low a rank. There
  /// are none unless packets of different ages were mixed, as by restoring one node from a backup.
  std::vector<Place> weak_packets() const;
  /// Likewise, but `run.progress` can cancel the check.
  std::vector<Place> weak_packets(const RunOptions& run) const;

 private:
  std::size_t index(unsigned node, unsigned slot) const;

  Code code_;
  std::vector<std::vector<Element>> changed_;  // By packet; empty where original or lost.
  std::vector<bool> lost_;
};

/// Brings a node's packets, fresh or repaired, up to date with a write to one source packet. `change` is its
/// old bytes XOR its new ones, and `stored` has a pointer for each slot. Slots that are lost, or that do not
/// depend on that source packet, are not touched. It prepares the write on each call; plan_update() does that
/// once.
REGROW_API void update_packets(const Inventory& inventory, unsigned node, unsigned source_packet,
                               const std::uint8_t* change, Outputs stored, std::size_t bytes);

/// A verified repair of one segment, and of any other with the same inventory: each sender calls send(), then
/// each receiver calls rebuild() and apply(). Immutable, so threads may share one; copies are cheap.
class REGROW_API RepairPlan {
 public:
  /// Reads what serialize() wrote. Refuses a damaged plan, but does not verify its ranks again.
  static RepairPlan deserialize(ByteView bytes);
  Bytes serialize() const;

  const Code& code() const noexcept;
  /// These lists rise. There are no receivers if nothing needs repair.
  std::vector<unsigned> senders() const;
  std::vector<unsigned> receivers() const;
  std::vector<unsigned> slots_read_to_send(unsigned node) const;
  std::vector<unsigned> slots_rebuilt(unsigned node) const;
  /// The slot whose packet is, byte for byte, that one of the node's sent_packets(node) broadcasts; nothing
  /// if the broadcast has to be computed. Most broadcasts can be sent straight from where they are stored.
  std::optional<unsigned> slot_sent_unchanged(unsigned node, unsigned broadcast) const;

  /// The traffic, of one node or of all; a broadcast counts once.
  unsigned sent_packets(unsigned node) const;
  unsigned sent_packets() const noexcept;
  /// What Reed-Solomon repair of the same loss sends.
  unsigned conventional_packets() const noexcept;
  const std::vector<Method>& methods() const noexcept;
  /// 0 if every set of nodes was checked; else a bound on the chance that this repair leaves a given set of
  /// k nodes unable to decode.
  double failure_probability() const noexcept;
  /// The nodes that are away or skipped, and of which the inventory holds nothing. If there are any, the plan
  /// is not verified: it assumes that they hold their original packets, unless the survivors rule those out.
  /// When they are back, plan again with what they hold.
  const std::vector<unsigned>& assumed_nodes() const noexcept;
  /// Why a method other than the one asked for, or than the cheapest, was used.
  const std::vector<std::string>& notes() const noexcept;

  /// What send() does: a row for each of the node's broadcasts, and a column for each of its slots.
  Matrix send_matrix(unsigned node) const;
  /// What rebuild() does: a row for each of slots_rebuilt(), a column for each broadcast of all senders, and
  /// then one for each of the node's own slots.
  Matrix rebuild_matrix(unsigned node) const;

  /// Whether the node holds what it held when the plan was made. send() and rebuild() see only bytes and
  /// cannot tell, so ask first if the plan may be stale. The inventory need know of no other node.
  bool fits(const Inventory& inventory, unsigned node) const;

  /// Overwrites the node's sent_packets(node) broadcasts, and allocates nothing. `stored` has a pointer for
  /// each slot; those outside slots_read_to_send() may be null. So may a broadcast that has a
  /// slot_sent_unchanged(), which is then not copied.
  void send(unsigned node, Inputs stored, Outputs broadcasts, std::size_t bytes) const;
  /// Overwrites the node's slots_rebuilt() in `stored`, which has a pointer for each slot, and allocates
  /// nothing, except in a thread's first call at depth 2 or more. `broadcasts` are those of all senders in
  /// rising order; the node's own may be null, except in a refresh.
  void rebuild(unsigned node, Inputs broadcasts, Outputs stored, std::size_t bytes) const;

  /// Records the coefficients of the packets that one node, or every node, has rebuilt. Throws, and changes
  /// nothing, unless the plan fits() those nodes.
  void apply(Inventory& inventory, unsigned node) const;
  void apply(Inventory& inventory) const;

 private:
  friend RepairPlan plan_repair(const Inventory& inventory, const RepairOptions& options);
  friend struct PlanInternals;
  struct Impl;
  explicit RepairPlan(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

/// Plans, on coefficients alone, the repair of every lost or weak packet outside `options.skip` and
/// `options.away`. Throws ErrorKind::unrecoverable if the rank of the nodes that are not away is below the
/// code's source_packets(), and ErrorKind::invalid if the explicit method is asked for and cannot serve. If
/// nothing needs repair, any number of nodes may be away.
///
/// A node that is away sends nothing, and the plan is verified against what the inventory says that it holds.
/// So leave its packets in the inventory. If they are unknown, the plan has assumed_nodes(), and the
/// automatic method restores the original packets where they fit.
///
/// With `options.refresh` it replaces searched packets too, and the segment decodes whichever units have been
/// rebuilt. A wide code may need several plans for that: plan again until one has no receivers.
///
/// The process keeps its latest plans in a cache of 32 MiB, so the same question is answered at once next
/// time.
REGROW_API RepairPlan plan_repair(const Inventory& inventory, const RepairOptions& options = {});
/// Likewise, but `run.progress` is asked every few milliseconds, with 0 of 0, whether to go on.
REGROW_API RepairPlan plan_repair(const Inventory& inventory, const RepairOptions& options,
                                  const RunOptions& run);

}  // namespace regrow
