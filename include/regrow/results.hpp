#pragma once

#include <memory>
#include <regrow/code.hpp>
#include <regrow/error.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/types.hpp>
#include <string>
#include <tuple>
#include <vector>

namespace regrow {

/// What every shard says about the file that it belongs to.
struct FileInfo {
  std::string name;
  Code code;
  std::uint64_t size = 0;         ///< Of the original, in bytes.
  std::size_t packet_size = 0;    ///< In bytes; the last segment's packets may be shorter.
  std::uint64_t segments = 0;     ///< Each is code.source_packets() packets of the original.
  std::uint64_t shard_bytes = 0;  ///< The size of each whole shard.
};

/// Consecutive bytes that cannot be restored, and the segments that they lie in. Of a file that has no usable
/// shard left, only the name is known, and the numbers are 0.
struct LostRange {
  std::string name{};  ///< Of the file.
  std::uint64_t first_segment = 0;
  std::uint64_t segments = 0;
  std::uint64_t offset = 0;  ///< In bytes of the original, as is length.
  std::uint64_t length = 0;
  unsigned packets_needed = 0;  ///< How many more independent packets would restore each segment.

  /// The same in words, for a person.
  REGROW_API std::string to_string() const;
};

/// The outcome of encoding into a store, or of decoding from one.
struct FileSummary {
  FileInfo file;
  std::vector<std::string> notes{};      ///< What a person should be told, such as that the input changed.
  std::vector<LostRange> lost_ranges{};  ///< What a partial decode wrote as zeros.

  /// For `auto [file, notes] = ...`, which names the first two members however many follow.
  template <std::size_t Index>
  auto& get() & {
    return std::get<Index>(std::tie(file, notes));
  }
  template <std::size_t Index>
  const auto& get() const& {
    return std::get<Index>(std::tie(file, notes));
  }
  template <std::size_t Index>
  auto&& get() && {
    return std::move(get<Index>());
  }
};

/// Consecutive segments in each of which one node needs the same number of packets replaced.
struct Damage {
  unsigned node = 0;
  std::uint64_t first_segment = 0;
  std::uint64_t segments = 0;
  unsigned packets = 0;
};

/// From best to worst. A file with no lost packet is still repairable if, say, a header is damaged.
enum class Condition { healthy, repairable, unrecoverable };

/// What a check found of one file.
struct FileHealth {
  FileInfo file;
  Condition condition = Condition::healthy;
  std::uint64_t lost_packets = 0;
  std::vector<Damage> damage{};
  std::vector<LostRange> lost_ranges{};
  /// The part of `damage` and of `lost_packets` that is only weak: whole packets that leave some k nodes
  /// unable to decode, as one from a backup may.
  std::vector<Damage> weak{};
};

/// What a check found of all the files that it was given.
struct Health {
  Condition condition = Condition::healthy;  ///< The worst of the files'.
  std::uint64_t lost_packets = 0;            ///< Over all files.
  std::vector<FileHealth> files{};
  std::vector<std::string> notes{};  ///< What is wrong with each shard; shards that belong elsewhere.
};

/// What a repair moves. A broadcast counts once, however many nodes hear it.
struct RepairSummary {
  std::vector<Method> methods{};         ///< Those used, each once.
  std::vector<unsigned> mended_nodes{};  ///< Those that write anything, in rising order.
  /// 0 if every set of nodes was checked; else a bound on the chance that a given set of k cannot decode.
  double failure_probability = 0;
  std::uint64_t lost_packets = 0;  ///< Those rebuilt; lost_bytes is their payload.
  std::uint64_t lost_bytes = 0;
  std::uint64_t sent_packets = 0;  ///< Those broadcast; sent_bytes is their payload.
  std::uint64_t sent_bytes = 0;
  std::uint64_t control_bytes = 0;       ///< Reports, the plan, and all in the messages that is not payload.
  std::uint64_t read_bytes = 0;          ///< Payload that helpers read to compute what they send.
  std::uint64_t conventional_bytes = 0;  ///< What Reed-Solomon repair would send.
  std::vector<LostRange> lost_ranges{};  ///< What is beyond repair, and is left as it is.
  std::vector<std::string> notes{};
  std::uint64_t checked_bytes = 0;    ///< Payload that the search for damage read, and found intact.
  std::uint64_t unchecked_bytes = 0;  ///< Payload that a quick repair trusted, and never read.
  /// Nodes of which nobody knows what they hold: those that were skipped or away and gave no report or lacked
  /// a shard, and those that failed. If there are any, the result is not verified. The plan was checked
  /// against the packets that they were first given, so repair again once they are back.
  std::vector<unsigned> assumed_nodes{};
  std::vector<unsigned> failed_nodes{};  ///< Those that could not be written or read. The notes say why.
  /// Whether a refresh needs another pass. Until that is done, some sets of k nodes may not decode.
  bool refresh_again = false;
  /// About how much all the reads take from the disks, in whole pages of 4 KiB that count once each. Besides
  /// the payload above, it has the records' heads, and what the damaged nodes read of their own packets.
  std::uint64_t touched_bytes = 0;
};

/// Thrown by a repair that did all it could, and could not do all. Its kind is ErrorKind::io if a node could
/// not be written, and else ErrorKind::unrecoverable.
class REGROW_API RepairError : public Error {
 public:
  RepairError(ErrorKind kind, const std::string& message, RepairSummary summary)
      : RepairError(kind, message, std::move(summary), 0) {}
  RepairError(ErrorKind kind, const std::string& message, RepairSummary summary, int error_number)
      : Error(kind, message, error_number),
        summary_(std::make_shared<const RepairSummary>(std::move(summary))) {}
  /// What was done, and what was not.
  const RepairSummary& summary() const noexcept { return *summary_; }

 private:
  std::shared_ptr<const RepairSummary> summary_;  // Copying an exception must not throw.
};

/// The outcome of step 2 of a repair.
struct PlannedRepair {
  Bytes plan{};  ///< Carry this to every node.
  RepairSummary summary{};
};

}  // namespace regrow

/// @cond
template <>
struct std::tuple_size<regrow::FileSummary> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, regrow::FileSummary>
    : std::tuple_element<Index, std::tuple<regrow::FileInfo, std::vector<std::string>>> {};
/// @endcond
