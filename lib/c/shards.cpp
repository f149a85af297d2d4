#include <algorithm>
#include <cstdlib>
#include <new>
#include <regrow/shards.hpp>
#include <utility>

#include "base/wire.hpp"
#include "c/guard.hpp"
#include "store/repair_store.hpp"

namespace regrow::c {
namespace {

ByteView view_of(const regrow_buffer* buffer, std::string_view name) {
  if (require(buffer, name)->size == 0) return {};
  return {require(buffer->data, concat("the data of ", name)), buffer->size};
}

std::vector<ByteView> views_of(const regrow_buffer* buffers, std::size_t count, std::string_view name) {
  std::vector<ByteView> views;
  for (std::size_t i = 0; i < count; ++i) views.push_back(view_of(require(buffers, name) + i, name));
  return views;
}

regrow_buffer copy_of(const Bytes& bytes) {
  if (bytes.empty()) return {};
  auto* data = static_cast<std::uint8_t*>(std::malloc(bytes.size()));
  if (data == nullptr) throw std::bad_alloc();
  std::copy(bytes.begin(), bytes.end(), data);
  return {data, bytes.size()};
}

regrow_buffer& emptied(regrow_buffer* output, std::string_view name) { return *require(output, name) = {}; }

template <class Options>
void require_reserved_zero(const Options& options) {
  for (const std::uint64_t word : options.reserved) {
    if (word != 0) refuse("`reserved` must be zero; start the options from {0}");
  }
}

RunOptions run_options(const regrow_run_options* run) {
  if (run == nullptr) return {};
  require_reserved_zero(*run);
  if (run->progress == nullptr) return {run->threads};
  return {run->threads, [run](std::uint64_t done, std::uint64_t total) {
            return run->progress(run->context, done, total) != 0;
          }};
}

template <class Number>
std::optional<Number> unless_zero(Number value) {
  return value == 0 ? std::nullopt : std::optional(value);
}

/// A C caller can put any integer in an enumeration, so it is read as one.
template <class CEnum>
unsigned checked(const CEnum& member, CEnum last, std::string_view name) {
  const auto value = load<unsigned>(reinterpret_cast<const std::uint8_t*>(&member));
  if (value > static_cast<unsigned>(last)) refuse(name, " is ", value, ", which names none");
  return value;
}

Code code_of(const regrow_code_options& given) {
  require_reserved_zero(given);
  CodeOptions options{.n = given.n,
                      .k = given.k,
                      .packets = unless_zero(given.packets),
                      .field = unless_zero(given.field),
                      .r = std::max(given.r, 1U),
                      .lose = unless_zero(given.lose),
                      .beta = unless_zero(given.beta),
                      .sampled = given.sampled != 0};
  if (const unsigned layout = checked(given.layout, REGROW_LAYOUT_DENSE, "layout")) {
    options.layout = static_cast<Layout>(layout - 1);
  }
  if (const unsigned generator = checked(given.generator, REGROW_GENERATOR_JERASURE, "generator")) {
    options.generator = static_cast<Generator>(generator - 1);
  }
  return Code(options);
}

RepairOptions repair_options(const regrow_repair_options* given) {
  if (given == nullptr) return {};
  require_reserved_zero(*given);
  RepairOptions options{
      .method = static_cast<Method>(checked(given->method, REGROW_METHOD_CONVENTIONAL, "method")),
      .seed = given->seed};
  if (given->skip_count > 0)
    options.skip.assign(require(given->skip, "skip"), given->skip + given->skip_count);
  return options;
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

void regrow_buffer_free(regrow_buffer* buffer) {
  if (buffer == nullptr) return;
  std::free(buffer->data);
  *buffer = {};
}

regrow_status regrow_encode(const regrow_code_options* code, const uint8_t* data, size_t size,
                            regrow_buffer* shards, const regrow_run_options* run) {
  std::size_t count = 0;
  const regrow_status status = guard([&] {
    // Until the code is accepted, n says nothing about the length of `shards`.
    const regrow::Code made = code_of(*require(code, "code"));
    std::fill_n(require(shards, "shards"), made.n(), regrow_buffer{});
    std::vector<regrow::Bytes> encoded =
        regrow::encode(made, {size == 0 ? data : require(data, "data"), size},
                       {.packet_size = unless_zero(code->packet_size), .run = run_options(run)});
    for (; count < encoded.size(); ++count) shards[count] = copy_of(std::exchange(encoded[count], {}));
  });
  while (status != REGROW_OK && count > 0) regrow_buffer_free(&shards[--count]);
  return status;
}

regrow_status regrow_decode(const regrow_buffer* shards, size_t count, regrow_buffer* data,
                            const regrow_run_options* run) {
  return guard([&] {
    regrow_buffer& output = emptied(data, "data");
    output = copy_of(regrow::decode(views_of(shards, count, "shards"), {.run = run_options(run)}));
  });
}

regrow_status regrow_report(const regrow_buffer* shard, regrow_buffer* report,
                            const regrow_run_options* run) {
  return guard([&] {
    regrow_buffer& output = emptied(report, "report");
    output = copy_of(regrow::report(view_of(shard, "shard"), run_options(run)));
  });
}

regrow_status regrow_plan(const regrow_buffer* reports, size_t count, const regrow_repair_options* options,
                          regrow_buffer* plan, regrow_repair_summary* summary,
                          const regrow_run_options* run) {
  return guard([&] {
    regrow_buffer& output = emptied(plan, "plan");
    const auto [bytes, sums] =
        regrow::plan(views_of(reports, count, "reports"), repair_options(options), run_options(run));
    output = copy_of(bytes);
    if (summary != nullptr) {
      *summary = {sums.lost_bytes,
                  sums.sent_bytes,
                  sums.control_bytes,
                  sums.read_bytes,
                  sums.conventional_bytes,
                  sums.failure_probability,
                  {}};
    }
    regrow::require_complete(sums);
  });
}

regrow_status regrow_send(const regrow_buffer* shard, const regrow_buffer* plan, regrow_buffer* message,
                          const regrow_run_options* run) {
  return guard([&] {
    regrow_buffer& output = emptied(message, "message");
    output = copy_of(regrow::send(view_of(shard, "shard"), view_of(plan, "plan"), run_options(run)));
  });
}

regrow_status regrow_rebuild(const regrow_buffer* shard, unsigned node, const regrow_buffer* plan,
                             const regrow_buffer* messages, size_t count, regrow_buffer* mended,
                             const regrow_run_options* run) {
  return guard([&] {
    if (mended != nullptr && mended == shard) regrow::refuse("mended must be another buffer than shard");
    regrow_buffer& output = emptied(mended, "mended");
    const regrow::ByteView given = view_of(shard, "shard");
    regrow::Bytes bytes(given.begin(), given.end());
    regrow::rebuild(bytes, node, view_of(plan, "plan"), views_of(messages, count, "messages"),
                    run_options(run));
    output = copy_of(bytes);
  });
}
