#include "shards/restore/slow_nodes.hpp"

namespace regrow {
namespace {

// A read is slow if it takes longer than several seeks and a transfer at 10 MB/s.
constexpr std::chrono::milliseconds seek_allowance{100};
constexpr std::size_t slowest_bytes_per_microsecond = 10;

// A slow read may have been a passing hitch, so the node is tried again; that takes this share of the time.
constexpr int retry_one_part_in = 32;

}  // namespace

SlowNodes::SlowNodes(const StoredFile& file, ReadClock clock)
    : clock_(std::move(clock)),
      patience_(seek_allowance +
                std::chrono::microseconds(file.geometry.packet_size() / slowest_bytes_per_microsecond)),
      spare_nodes_(file.code.n() - file.code.k()),
      slow_until_(file.code.n(), Time::min()) {}

void SlowNodes::note(unsigned node, Time start, Time end) {
  const std::scoped_lock lock(mutex_);
  slow_until_[node] = end + retry_one_part_in * (end - start);
  any_ = true;
}

bool SlowNodes::avoids(unsigned node) {
  if (!any_) return false;
  const Time now = clock_();
  const auto is_slow = [&](Time until) { return now < until; };
  const std::scoped_lock lock(mutex_);
  // With more slow nodes than spare ones, it is the whole medium that is slow.
  if (!is_slow(slow_until_[node]) || std::ranges::count_if(slow_until_, is_slow) > spare_nodes_) return false;
  avoided_.insert(node);
  return true;
}

}  // namespace regrow
