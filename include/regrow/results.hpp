#pragma once

#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/types.hpp>
#include <string>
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

/// The outcome of encoding into a store, or of decoding from one.
struct FileSummary {
  FileInfo file;
  std::vector<std::string> notes{};  ///< What a person should be told, such as that the input changed.
};

/// Consecutive segments of which too little survives. Of a file that has no usable shard left, only the name
/// is known, and the numbers are 0.
struct LostRange {
  std::string name{};  ///< Of the file.
  std::uint64_t first_segment = 0;
  std::uint64_t segments = 0;
  std::uint64_t offset = 0;  ///< In bytes of the original, as is length.
  std::uint64_t length = 0;
  unsigned packets_needed = 0;  ///< How many more independent packets would restore each segment.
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

struct FileHealth {
  FileInfo file;
  Condition condition = Condition::healthy;
  std::uint64_t lost_packets = 0;
  std::vector<Damage> damage{};
  std::vector<LostRange> lost_ranges{};
};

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
  std::vector<LostRange> lost_ranges{};  ///< Segments that are beyond repair, and are left as they are.
  std::vector<std::string> notes{};
};

struct PlannedRepair {
  Bytes plan{};  ///< Carry this to every node.
  RepairSummary summary{};
};

}  // namespace regrow
