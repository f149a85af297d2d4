// The scratch hangs on a slot of the system's, and not on a thread_local object. MinGW may free such an
// object before its destructor runs, and on every system it is gone when a static destructor wants to encode.
//
// A process has few slots, and the system calls into the library when a thread with scratch ends. So the
// library *closes* before it is unloaded: it gives the slot back, and frees every thread's scratch. The end
// of the process looks just the same from here, except that other threads may still be encoding.
#include "kernel/thread_scratch.hpp"

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <new>
#include <utility>

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

#include "kernel/backend.hpp"

namespace regrow::kernel {
namespace {

void end_thread(void* kept);

// The system's own lock needs no destructor, so it outlasts every static object.
#ifdef _WIN32
class SystemLock {
 public:
  void lock() { AcquireSRWLockExclusive(&lock_); }
  void unlock() { ReleaseSRWLockExclusive(&lock_); }

 private:
  SRWLOCK lock_ = SRWLOCK_INIT;
};

class ThreadSlot {
 public:
  bool take() { return (key_ = FlsAlloc(end)) != FLS_OUT_OF_INDEXES; }
  void give_back() const { FlsFree(key_); }
  void* get() const { return FlsGetValue(key_); }
  bool set(void* value) const { return FlsSetValue(key_, value) != 0; }

 private:
  static void WINAPI end(void* kept) { end_thread(kept); }

  DWORD key_ = 0;
};
#else
class SystemLock {
 public:
  void lock() { pthread_mutex_lock(&lock_); }
  void unlock() { pthread_mutex_unlock(&lock_); }

 private:
  pthread_mutex_t lock_ = PTHREAD_MUTEX_INITIALIZER;
};

class ThreadSlot {
 public:
  bool take() { return pthread_key_create(&key_, end_thread) == 0; }
  void give_back() const { pthread_key_delete(key_); }
  void* get() const { return pthread_getspecific(key_); }
  bool set(void* value) const { return pthread_setspecific(key_, value) == 0; }

 private:
  pthread_key_t key_{};
};
#endif

// One thread's memory starts with this, and its scratch starts at the next cache line.
struct KeptScratch {
  std::size_t capacity;
  KeptScratch* next;
};

struct AllScratch {
  ThreadSlot slot;
  SystemLock lock;  // Of the list.
  KeptScratch* first = nullptr;
  std::atomic<std::size_t> calls = 0;  // Those that are under way.
  std::atomic<bool> closed = false;
};

AllScratch all_scratch;

KeptScratch* allocate_scratch(std::size_t bytes) {
  void* const memory = std::malloc(sizeof(KeptScratch) + cache_line + bytes);
  if (memory == nullptr) throw std::bad_alloc();
  return new (memory) KeptScratch{bytes, nullptr};
}

// The caller holds the lock.
void forget_scratch(KeptScratch* kept) {
  KeptScratch** link = &all_scratch.first;
  while (*link != kept) link = &(*link)->next;
  *link = kept->next;
  std::free(kept);
}

void end_thread(void* kept) {
  const std::lock_guard guard(all_scratch.lock);
  if (kept != nullptr && !all_scratch.closed) forget_scratch(static_cast<KeptScratch*>(kept));
}

struct SlotOwner {
  SlotOwner() {
    if (!all_scratch.slot.take()) throw std::bad_alloc();
  }

  // A call counts itself before it looks at `closed`, so it either sees that or is seen here.
  ~SlotOwner() {
    all_scratch.closed = true;
    if (all_scratch.calls != 0) return;
    all_scratch.slot.give_back();
    const std::lock_guard guard(all_scratch.lock);
    while (all_scratch.first != nullptr) forget_scratch(all_scratch.first);
  }
};

KeptScratch* keep_scratch(std::size_t bytes) {
  static const SlotOwner owner;
  auto* const kept = static_cast<KeptScratch*>(all_scratch.slot.get());
  if (kept != nullptr && kept->capacity >= bytes) return kept;

  KeptScratch* const larger = allocate_scratch(bytes);
  if (!all_scratch.slot.set(larger)) {
    std::free(larger);
    throw std::bad_alloc();
  }
  const std::lock_guard guard(all_scratch.lock);
  larger->next = std::exchange(all_scratch.first, larger);
  if (kept != nullptr) forget_scratch(kept);
  return larger;
}

}  // namespace

ThreadScratch::ThreadScratch() { ++all_scratch.calls; }

// Having delegated, it is destroyed even if it throws.
ThreadScratch::ThreadScratch(std::size_t bytes) : ThreadScratch() {
  if (all_scratch.closed) unkept_ = allocate_scratch(bytes);
  void* const memory = unkept_ != nullptr ? unkept_ : keep_scratch(bytes);
  data_ = static_cast<std::uint8_t*>(memory) + sizeof(KeptScratch);
  data_ += -reinterpret_cast<std::uintptr_t>(data_) % cache_line;
}

ThreadScratch::~ThreadScratch() {
  std::free(unkept_);
  --all_scratch.calls;
}

}  // namespace regrow::kernel
