#include <algorithm>
#include <regrow/shards.hpp>

#include "base/fail.hpp"
#include "shards/format/fingerprint.hpp"
#include "store/test_store.hpp"

namespace regrow::test {

TEST_CASE("buffers get the very bytes that a store gets whatever their memory held") {
  std::vector<Bytes> reused{Bytes(5, 1), Bytes(100'000, 2)};
  for (const CodeOptions& options :
       std::vector<CodeOptions>{{.n = 14, .k = 10},
                                {.n = 4, .k = 2, .field = 32},
                                {.n = 30, .k = 24},
                                {.n = 6, .k = 4, .depth = 2},
                                {.n = 6, .k = 4, .layout = Layout::layered},
                                {.n = 4, .k = 3, .packets = 3, .lose = 3, .beta = 1}}) {
    for (const std::size_t size : {0, 1, 99, 4096, 70'001}) {
      CAPTURE(options.n);
      CAPTURE(size);
      MemoryFileSystem files;
      const TestStore store(files, {.code = options, .size = size, .packet_size = 512});
      std::vector<Bytes> stored;
      for (unsigned node = 0; node < options.n; ++node) stored.push_back(store.read(node));

      encode_into(store.code, store.data, reused, {.name = "f", .packet_size = 512, .run = {3}});
      CHECK((reused == stored));
      std::vector<Bytes> own;
      const auto allocate = [&](std::size_t bytes) { return own.emplace_back(bytes, 0xaa).data(); };
      encode_into(store.code, store.data, allocate, {.name = "f", .packet_size = 512});
      CHECK((own == stored));
      Bytes data(7, 7);
      decode_into(std::span(own).last(options.k), data);
      CHECK((data == store.data));
    }
  }
}

TEST_CASE("encoding into the caller's memory says when there is none") {
  const Code code({.n = 4, .k = 2});
  using Allocator = std::function<std::uint8_t*(std::size_t)>;
  CHECK_THROWS_AS(encode_into(code, {}, [](std::size_t /*bytes*/) { return nullptr; }), std::bad_alloc);
  check_error(ErrorKind::invalid, "no function", [&] { encode_into(code, {}, Allocator()); });
}

TEST_CASE("decoding buffers holds every packet that it uses against the fingerprints") {
  for (const unsigned wrong : {1, 4}) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = 6, .k = 4}, .size = 30'000, .packet_size = 2048});
    store.falsify_packet(wrong, 0, 1);
    const std::vector<Bytes> shards{store.read(1), store.read(2), store.read(3), store.read(4),
                                    store.read(5)};
    const std::size_t length = 16'000;  // Not all of it, so the hash of the content cannot help.
    CHECK(std::ranges::equal(decode(shards, {.length = length}), ByteView(store.data).first(length)));
    check_error(ErrorKind::unrecoverable, "wrong by fingerprint",
                [&] { decode(std::span(shards).first(4), {.length = length}); });
    check_error(ErrorKind::invalid, "no file called", [&] { decode(shards, {.name = "g"}); });
  }
}

TEST_CASE("a header that follows one of its own file is checked as if it came alone") {
  const Code code({.n = 6, .k = 4});
  const std::vector<Bytes> shards = encode(code, random_bytes(100, 1));
  const auto outcome = [](const auto& read) -> std::string {
    try {
      const std::optional<ShardHeader> header = read();
      return header ? concat(header->file.tag, " ", header->node, " ", header->unit) : "nothing";
    } catch (const Error& error) {
      return error.what();
    }
  };
  const std::size_t body = shard_header_bytes - checksum_bytes;
  for (std::size_t place = 0; place < shard_header_bytes; ++place) {
    for (const bool sealed : {false, true}) {
      CAPTURE(place);
      Bytes changed(shards[5].begin(), shards[5].begin() + shard_header_bytes);
      changed[place] ^= 2;
      if (sealed) store(&changed[body], hash64(ByteView(changed).first(body)));
      HeaderReader headers;
      REQUIRE(headers.read(ByteView(shards[0]).first(shard_header_bytes)));
      CHECK(outcome([&] { return headers.read(changed); }) ==
            outcome([&] { return read_shard_header(changed); }));
    }
  }
}

// tests/store/plain_reader.cpp holds fingerprints against the format's page.
TEST_CASE("a packet has the same fingerprint among many as alone") {
  for (const unsigned width : {8, 16, 32}) {
    Fingerprinter together((Field(width)));
    Fingerprinter alone((Field(width)));
    for (const std::size_t bytes : {4, 8, 60, 64, 68, 508, 516, 1024, 1640, 2052, 4096, 4100, 33'000}) {
      for (const unsigned count : {0, 1, 9, 40, 600}) {
        std::vector<Fingerprint> expected;
        const Bytes data = random_bytes(bytes + count, bytes);
        for (unsigned i = 0; i < count && i * bytes < 400'000; ++i) {
          together.add({&data[i], bytes});
          expected.push_back(alone.of({&data[i], bytes}));
        }
        CHECK(std::ranges::equal(together.finish(), expected));
      }
    }
  }
}

}  // namespace regrow::test
