#pragma once

#include <atomic>
#include <list>
#include <map>
#include <memory>
#include <regrow/types.hpp>
#include <typeindex>

// The files of a store, and one call after another, ask the same few costly questions: what is this code's
// constant, is this state weak, how is it repaired? An answer depends on nothing but its question, so the
// process keeps the latest ones. They all share one cache, and so one bound.
namespace regrow {

/// All that the process's cache keeps alive.
inline constexpr std::size_t most_cached_bytes = std::size_t{32} << 20;

/// The answers that were used last, within a limit on their memory. Threads may share one.
///
/// It never waits long for its lock, as the child of a fork() may find that held by a thread that it does not
/// have. Without the lock, the answer is simply worked out.
class Cache {
 public:
  explicit Cache(std::size_t most_bytes) : most_bytes_(most_bytes) {}

  /// The answer that is kept for this question and type, or else `make()`, which runs outside the lock.
  /// `question` holds all that the answer depends on. `bytes_of(answer)` is the most memory that the answer
  /// can ever keep alive, with whatever it shares and whatever it makes later.
  template <class Answer, class Make, class BytesOf>
  std::shared_ptr<const Answer> get(Bytes question, const Make& make, const BytesOf& bytes_of) {
    Key key{typeid(Answer), std::move(question)};
    if (const auto known = find(key)) return std::static_pointer_cast<const Answer>(known);
    auto answer = std::make_shared<const Answer>(make());
    keep(std::move(key), answer, sizeof(Answer) + bytes_of(*answer));
    return answer;
  }

  void clear();

 private:
  friend struct CacheInternals;  // A test holds the lock, as a fork() may leave it.

  struct Key {
    std::type_index type;
    Bytes question;
    bool operator<(const Key& other) const;
  };
  using Ages = std::list<const Key*>;
  struct Entry {
    std::shared_ptr<const void> answer;
    std::size_t bytes;
    Ages::iterator age;
  };
  using Entries = std::map<Key, Entry>;

  std::shared_ptr<const void> find(const Key& key);
  void keep(Key key, std::shared_ptr<const void> answer, std::size_t bytes);

  std::size_t most_bytes_;
  std::atomic<bool> locked_ = false;
  Entries entries_;
  Ages ages_;  // The key that was used last comes first.
  std::size_t bytes_ = 0;
};

Cache& process_cache();

/// Cache::get() of the process's cache.
template <class Answer, class Make, class BytesOf>
std::shared_ptr<const Answer> cached(Bytes question, const Make& make, const BytesOf& bytes_of) {
  return process_cache().get<Answer>(std::move(question), make, bytes_of);
}

}  // namespace regrow
