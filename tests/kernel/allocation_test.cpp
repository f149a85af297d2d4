// A program of its own, as it replaces the allocator.
#include <regrow/regrow.h>
#include <cstdlib>
#include <new>
#include <numeric>
#include <regrow/reed_solomon.hpp>
#include <regrow/rlnc.hpp>
#include <regrow/transform.hpp>

#include "kernel/linear_map.hpp"
#include "kernel/thread_scratch.hpp"
#include "reference.hpp"
#include "support/helpers.hpp"

namespace {

std::size_t allocations = 0;
std::size_t allocated_bytes = 0;
bool out_of_memory = false;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  allocated_bytes += size;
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

TEST_CASE("after its first call: a wide code allocates nothing whatever the length") {
  Random random(19);
  for (const Generator generator : {Generator::cauchy, Generator::jerasure, Generator::backblaze}) {
    const ReedSolomon coder(500, 300, generator, 16);
    Packets buffers = random_packets(500, 9000, random);
    const auto pointers = outputs_of(buffers);
    const auto encode = [&](std::size_t bytes) {
      coder.encode(Outputs(pointers).first(300), Outputs(pointers).last(200), bytes);
    };
    encode(2);
    const std::size_t before = allocations;
    const std::uint8_t* scratch = kernel::ThreadScratch(0).data();
    encode(9000);
    const std::size_t after = allocations;
    CHECK(after == before);
    CHECK((kernel::ThreadScratch(0).data() == scratch));
  }
}

TEST_CASE("32768 data and 32768 parity buffers take under 64 MiB") {
  constexpr unsigned half = 32'768;
  // The largest tables of the process: one for each twiddle of GF(2^16).
  constexpr std::size_t twiddle_bytes = 8 << 20;
  Random random(20);
  std::vector<unsigned> buffers(2 * half);
  std::iota(buffers.begin(), buffers.end(), 0);
  const std::vector<unsigned> in_order = buffers;
  random.shuffle(buffers);

  const std::size_t before = allocated_bytes;
  const ReedSolomon coder(2 * half, half, Generator::cauchy, 16);
  std::size_t scratch = 0;
  for (const std::span<const unsigned> all : {std::span(in_order), std::span<const unsigned>(buffers)}) {
    const Transform transform = coder.recovery(all.first(half), all.last(half));
    scratch = std::max(scratch, TransformInternals::impl(transform).scratch_to_add);
  }
  CHECK(allocated_bytes - before + scratch + twiddle_bytes < 64 << 20);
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
