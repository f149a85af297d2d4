// Loads and unloads the library as the host of a plugin does.
#include <doctest/doctest.h>

#include <future>
#include <thread>
#include <vector>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

#ifdef _WIN32
void* open_plugin() { return LoadLibraryA(REGROW_PLUGIN); }
void close_plugin(void* plugin) { FreeLibrary(static_cast<HMODULE>(plugin)); }
void* find_in(void* plugin, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(plugin), name));
}

bool plugin_is_loaded() { return GetModuleHandleA(REGROW_PLUGIN) != nullptr; }

std::size_t count_free_keys() {
  std::vector<DWORD> keys;
  for (DWORD key = 0; (key = FlsAlloc(nullptr)) != FLS_OUT_OF_INDEXES;) keys.push_back(key);
  for (const DWORD key : keys) FlsFree(key);
  return keys.size();
}
#else
void* open_plugin() { return dlopen(REGROW_PLUGIN, RTLD_NOW); }
void close_plugin(void* plugin) { dlclose(plugin); }
void* find_in(void* plugin, const char* name) { return dlsym(plugin, name); }

bool plugin_is_loaded() { return dlopen(REGROW_PLUGIN, RTLD_NOW | RTLD_NOLOAD) != nullptr; }

std::size_t count_free_keys() {
  std::vector<pthread_key_t> keys;
  for (pthread_key_t key{}; pthread_key_create(&key, nullptr) == 0;) keys.push_back(key);
  for (const pthread_key_t key : keys) pthread_key_delete(key);
  return keys.size();
}
#endif

// Both this thread and another encode, and the other ends only after the plugin has gone.
void use_plugin() {
  void* const plugin = open_plugin();
  REQUIRE(plugin != nullptr);
  const auto encode = reinterpret_cast<bool (*)()>(find_in(plugin, "regrow_encode_wide_code"));
  REQUIRE((encode != nullptr));
  std::promise<bool> encoded;
  std::promise<void> unloaded;
  std::thread other([&] {
    encoded.set_value(encode());
    unloaded.get_future().wait();
  });
  CHECK(encode());
  CHECK(encoded.get_future().get());
  close_plugin(plugin);
  CHECK(!plugin_is_loaded());
  unloaded.set_value();
  other.join();
}

}  // namespace

TEST_CASE("unloading the library gives back its thread key and lets threads end afterwards") {
  use_plugin();  // The system's runtime takes keys of its own at first.
  const std::size_t before = count_free_keys();
  for (unsigned round = 0; round < 5; ++round) use_plugin();
  CHECK(count_free_keys() == before);
}

#ifdef __GLIBC__
#if __GLIBC_PREREQ(2, 33)
TEST_CASE("unloading the library frees the scratch of threads that live on") {
  const auto allocated = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  use_plugin();
  const std::size_t before = allocated();
  for (unsigned round = 0; round < 10; ++round) use_plugin();
  constexpr std::size_t least_scratch = 64 << 10;
  CHECK(allocated() < before + least_scratch);
}
#endif
#endif
