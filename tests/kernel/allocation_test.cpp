// A program of its own, as it replaces the allocator.
#include <regrow/regrow.h>
#include <cstdlib>
#include <new>
#include <regrow/rlnc.hpp>
#include <regrow/transform.hpp>

#include "reference.hpp"
#include "support/helpers.hpp"

namespace {

std::size_t allocations = 0;
bool out_of_memory = false;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  void* memory = out_of_memory ? nullptr : std::malloc(size + 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace regrow::test {

TEST_CASE("applying a transform allocates nothing") {
  Random random(18);
  for (const unsigned width : widths) {
    for (const Matrix& matrix :
         {mixed_matrix(Field(width), random), dense_matrix(Field(width), 100, 100, random)}) {
      const std::size_t longest = matrix.rows() == 100 ? 260 : 20'004;
      Packets packets = random_packets(matrix.columns() + matrix.rows(), longest, random);
      const auto inputs = inputs_of(packets);
      const auto outputs = outputs_of(packets);
      for (const std::string& backend : backends()) {
        const std::size_t before_preparing = allocations;
        const Transform transform(matrix, backend);
        const std::size_t prepared = allocations;
        for (const std::size_t bytes : {std::size_t{4}, longest}) {
          transform.apply(Inputs(inputs).first(matrix.columns()), Outputs(outputs).last(matrix.rows()),
                          bytes);
          transform.accumulate(Inputs(inputs).first(matrix.columns()), Outputs(outputs).last(matrix.rows()),
                               bytes);
        }
        const std::size_t applied = allocations;
        INFO(backend, ", width ", width);
        CHECK(prepared > before_preparing);
        CHECK(applied == prepared);
      }
    }
  }
}

TEST_CASE("network coding allocates nothing once its objects are made") {
  for (const unsigned width : widths) {
    for (const std::size_t symbols : {1, 11, 150}) {
      const rlnc::Options options = {.symbols = symbols, .symbol_size = 40, .field = width};
      rlnc::Encoder encoder(options);
      rlnc::Recoder relay(options);
      rlnc::Decoder decoder(options);
      const Bytes data = random_bytes(symbols * 40, width);
      Bytes output(data.size());
      Bytes first(90 * encoder.packet_size());
      Bytes second(90 * relay.packet_size());
      Random random(symbols);
      const auto hop = [&](auto& sender, Bytes& buffer, auto& receiver) {
        const std::size_t size = sender.packet_size();
        const std::size_t count = sender.write(std::span(buffer).first((1 + random.below(90U)) * size));
        for (std::size_t i = 0; i < count; ++i) receiver.add({&buffer[i * size], size - random.below(2U)});
      };

      const std::size_t before = allocations;
      unsigned decoded = 0;
      for (std::uint32_t generation = 0; generation < 4; ++generation) {
        const ByteView part = ByteView(data).first(data.size() * (generation + 1) / 4);
        encoder.reset(part, generation);
        relay.reset(generation);
        decoder.reset(output, generation);
        for (unsigned turn = 0; turn < 100 && !decoder.complete(); ++turn) {
          hop(encoder, first, relay);
          hop(relay, second, decoder);
        }
        decoded += decoder.complete() && std::equal(part.begin(), part.end(), output.begin()) ? 1 : 0;
      }
      const std::size_t after = allocations;
      CHECK(after == before);
      CHECK(decoded == 4);
    }
  }
}

TEST_CASE("running out of memory is a status in C") {
  const std::uint32_t matrix[] = {3};
  regrow_transform* transform = nullptr;
  out_of_memory = true;
  const regrow_status status = regrow_transform_create(8, 1, 1, matrix, &transform);
  out_of_memory = false;
  CHECK(status == REGROW_NO_MEMORY);
  CHECK(std::string(regrow_last_error()) == "out of memory");
}

}  // namespace regrow::test
