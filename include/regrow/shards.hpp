#pragma once

// One call for a buffer. A node's share is one self-describing, checksummed buffer, its shard: the same
// bytes as a shard file. Any part of a shard may be damaged, cut off or missing; the calls find that out.
// All may be called from any thread that has 128 KiB of stack to spare.

#include <regrow/export.h>

#include <concepts>
#include <initializer_list>
#include <regrow/results.hpp>
#include <regrow/run_options.hpp>
#include <vector>

namespace regrow {

/// Some buffers, borrowed for one call: pass a vector, array or span of Bytes or of ByteView, or `{a, b}`.
class ByteViews {
 public:
  ByteViews(std::initializer_list<ByteView> buffers) : views_(buffers) {}
  template <class Buffers, std::convertible_to<ByteView> Buffer = typename Buffers::value_type>
  ByteViews(const Buffers& buffers) : views_(buffers.begin(), buffers.end()) {}

  std::span<const ByteView> views() const noexcept { return views_; }

 private:
  std::vector<ByteView> views_;
};

/// Returns n shards; any k restore `data`. The code must have one unit.
REGROW_API std::vector<Bytes> encode(const Code& code, ByteView data, const EncodeOptions& options = {});
/// Likewise, into buffers whose memory it reuses. `data` must not lie in them. After an error they hold
/// nothing of use.
REGROW_API FileSummary encode_into(const Code& code, ByteView data, std::vector<Bytes>& shards,
                                   const EncodeOptions& options = {});
/// Likewise, into memory of the caller's own. Before any work, and on the calling thread, `allocate` is asked
/// for each node's shard in turn. It need not clear the memory; returning null throws std::bad_alloc.
REGROW_API FileSummary encode_into(const Code& code, ByteView data,
                                   const std::function<std::uint8_t*(std::size_t bytes)>& allocate,
                                   const EncodeOptions& options = {});

/// Restores the data from shards in any order. Throws ErrorKind::unrecoverable, naming the lost bytes, if
/// too little survives.
REGROW_API Bytes decode(const ByteViews& shards, const DecodeOptions& options = {});
/// Likewise, into a buffer whose memory it reuses, and which is none of the shards. After an error it holds
/// nothing of use.
REGROW_API FileSummary decode_into(const ByteViews& shards, Bytes& data, const DecodeOptions& options = {});
/// Likewise, into memory of the caller's own. `allocate` is asked once, on any thread, for exactly the bytes
/// to restore. It need not clear them; returning null throws std::bad_alloc, unless no byte was asked for.
REGROW_API FileSummary decode_into(const ByteViews& shards,
                                   const std::function<std::uint8_t*(std::size_t bytes)>& allocate,
                                   const DecodeOptions& options = {});

/// Checks every packet, and that any k nodes can still decode. Nodes that are not given count as lost.
/// Damage is no error here; only with no usable shard at all does it throw ErrorKind::unrecoverable.
REGROW_API Health verify(const ByteViews& shards, const RunOptions& run = {});

/// Repairs `shards`, in which entry i is node i's, empty if it is lost; missing entries are appended. If some
/// bytes are beyond repair, repairs the others and throws RepairError. Any other error leaves `shards` as
/// they were.
///
/// The shard of a node in `options.away` is read only to learn what it holds. If that entry is empty, the
/// result is not verified, and the node is among the summary's `assumed_nodes`.
REGROW_API RepairSummary repair(std::vector<Bytes>& shards, const RepairOptions& options = {},
                                const RunOptions& run = {});
/// Likewise for shards that are only borrowed, and none of which lies in `repaired`. That gets n entries: the
/// new shard of each node that changed, and an empty one for the others. A dry run leaves it empty.
REGROW_API RepairSummary repair_into(const ByteViews& shards, std::vector<Bytes>& repaired,
                                     const RepairOptions& options = {}, const RunOptions& run = {});

// The same repair in four steps, for nodes on separate machines. Reports, plans and messages are versioned
// and checksummed, so any transport can carry them.

/// Step 1, on every node that is there: checks its shard, and says what survives.
REGROW_API Bytes report(ByteView shard, const RunOptions& run = {});

/// Step 2, anywhere. A node with no report counts as lost, unless it is in `options.away`. Give the last
/// report of such a node, or else it is among `summary.assumed_nodes`. Segments that are beyond repair are
/// left out of the plan and listed in `summary.lost_ranges`.
REGROW_API PlannedRepair plan(const ByteViews& reports, const RepairOptions& options = {},
                              const RunOptions& run = {});

/// Step 3, on every node that reported and is not away: the message to carry to `summary.mended_nodes`.
/// Throws if the packets that it needs have changed since the report; start again from step 1.
REGROW_API Bytes send(ByteView shard, ByteView plan, const RunOptions& run = {});

/// Step 4, on a node to be repaired, with the others' messages in any order; elsewhere it does nothing.
/// Checks every packet first: throws, leaving `shard` as it was, for a stale plan or a missing or bad
/// message.
REGROW_API void rebuild(Bytes& shard, unsigned node, ByteView plan, const ByteViews& messages,
                        const RunOptions& run = {});

}  // namespace regrow
