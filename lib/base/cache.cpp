#include "base/cache.hpp"

#include <cstring>
#include <thread>

namespace regrow {
namespace {

// The nodes of the map and the list, the answer's counts, and what the allocator adds to each.
constexpr std::size_t overhead_of_entry = 320;

class BriefLock {
 public:
  explicit BriefLock(std::atomic<bool>& locked) : locked_(locked) {
    for (unsigned tries = 0; tries < 64; ++tries) {
      held_ = !locked_.exchange(true, std::memory_order_acquire);
      if (held_) return;
      std::this_thread::yield();
    }
  }
  ~BriefLock() {
    if (held_) locked_.store(false, std::memory_order_release);
  }
  BriefLock(const BriefLock&) = delete;
  BriefLock& operator=(const BriefLock&) = delete;

  bool held() const { return held_; }

 private:
  std::atomic<bool>& locked_;
  bool held_ = false;
};

// The cache is made without a lock that a fork() could leave held. It is never destroyed, as other threads
// may use it while the process exits, but it is emptied then, so that a library that is unloaded gives the
// answers' memory back.
struct ProcessCache {
  constexpr ProcessCache() = default;
  ProcessCache(const ProcessCache&) = delete;
  ProcessCache& operator=(const ProcessCache&) = delete;
  ~ProcessCache() {
    if (Cache* cache = made.load(std::memory_order_acquire)) cache->clear();
  }

  static constinit inline std::atomic<Cache*> made = nullptr;
};
const ProcessCache emptied_at_exit;

}  // namespace

bool Cache::Key::operator<(const Key& other) const {
  if (question.size() != other.question.size()) return question.size() < other.question.size();
  const int order =
      question.empty() ? 0 : std::memcmp(question.data(), other.question.data(), question.size());
  return order != 0 ? order < 0 : type < other.type;
}

std::shared_ptr<const void> Cache::find(const Key& key) {
  const BriefLock lock(locked_);
  if (!lock.held()) return nullptr;
  const auto found = entries_.find(key);
  if (found == entries_.end()) return nullptr;
  ages_.splice(ages_.begin(), ages_, found->second.age);
  return found->second.answer;
}

// Entries are made before the lock is taken, and freed after it is released, to keep its time short.
void Cache::keep(Key key, std::shared_ptr<const void> answer, std::size_t bytes) {
  key.question.shrink_to_fit();
  bytes += key.question.capacity() + overhead_of_entry;
  if (bytes > most_bytes_) return;
  Ages spare_ages(1);
  Entries spare;
  const auto made = spare.emplace(std::move(key), Entry{std::move(answer), bytes, spare_ages.begin()}).first;
  spare_ages.front() = &made->first;

  const BriefLock lock(locked_);
  if (!lock.held() || entries_.contains(made->first)) return;
  entries_.insert(spare.extract(made));
  ages_.splice(ages_.begin(), spare_ages);
  for (bytes_ += bytes; bytes_ > most_bytes_; ages_.pop_back()) {
    const auto oldest = entries_.find(*ages_.back());
    bytes_ -= oldest->second.bytes;
    spare.insert(entries_.extract(oldest));
  }
}

void Cache::clear() {
  Entries spare;
  const BriefLock lock(locked_);
  if (!lock.held()) return;
  spare.swap(entries_);
  ages_.clear();
  bytes_ = 0;
}

Cache& process_cache() {
  Cache* cache = ProcessCache::made.load(std::memory_order_acquire);
  if (cache != nullptr) return *cache;
  auto fresh = std::make_unique<Cache>(most_cached_bytes);
  return ProcessCache::made.compare_exchange_strong(cache, fresh.get()) ? *fresh.release() : *cache;
}

}  // namespace regrow
