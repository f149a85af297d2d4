#include "c/convert.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

#include "base/wire.hpp"
#include "shards/steps/tally.hpp"

namespace regrow::c {
namespace {

// New members come out of `reserved`, so a struct keeps the size that it was released with.
static_assert(sizeof(regrow_run_options) == 56 && sizeof(regrow_code_options) == 80 &&
              sizeof(regrow_repair_options) == 64 && sizeof(regrow_repair_summary) == 80);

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

void tell_lost(const std::vector<LostRange>& lost, const regrow_run_options* run) {
  if (run == nullptr || run->lost == nullptr) return;
  for (const LostRange& range : lost) run->lost(run->context, range.name.c_str(), range.offset, range.length);
}

}  // namespace

std::optional<Generator> generator_of(const regrow_generator& generator) {
  const unsigned value = checked(generator, REGROW_GENERATOR_BACKBLAZE, "generator");
  return value == 0 ? std::nullopt : std::optional(static_cast<Generator>(value - 1));
}

Code code_of(const regrow_code_options* given, unsigned units, const regrow_run_options* run) {
  const regrow_code_options code = options_of(require(given, "code"));
  CodeOptions options{.n = code.n,
                      .k = code.k,
                      .units = std::max(units, 1U),
                      .packets = unless_zero(code.packets),
                      .field = unless_zero(code.field),
                      .generator = generator_of(code.generator),
                      .r = std::max(code.r, 1U),
                      .lose = unless_zero(code.lose),
                      .beta = unless_zero(code.beta),
                      .sampled = code.sampled != 0,
                      .depth = unless_zero(code.depth),
                      .helpers = unless_zero(code.helpers)};
  if (const unsigned layout = checked(code.layout, REGROW_LAYOUT_LAYERED, "layout")) {
    options.layout = static_cast<Layout>(layout - 1);
  }
  return Code(options, run_options(run));
}

RunOptions run_options(const regrow_run_options* given) {
  const regrow_run_options run = options_of(given);
  RunOptions options{.threads = run.threads};
  if (run.progress != nullptr) {
    options.progress = [run](std::uint64_t done, std::uint64_t total) {
      return run.progress(run.context, done, total) != 0;
    };
  }
  if (run.note != nullptr) {
    options.on_wait = [run](const std::string& reason) { run.note(run.context, reason.c_str()); };
  }
  return options;
}

EncodeOptions encode_options(const regrow_code_options& code, const regrow_run_options* run) {
  return {.packet_size = unless_zero(code.packet_size), .run = run_options(run)};
}

DecodeOptions decode_options(const regrow_decode_options* given, const regrow_run_options* run) {
  const regrow_decode_options options = options_of(given);
  return {.name = name_of(options.name),
          .offset = options.offset,
          .length = unless_zero(options.length).value_or(UINT64_MAX),
          .overwrite = options.overwrite != 0,
          .run = run_options(run),
          .partial = options.partial != 0};
}

RepairOptions repair_options(const regrow_repair_options* given) {
  const regrow_repair_options options = options_of(given);
  const std::span skip = span_of(options.skip, options.skip_count, "skip");
  const std::span away = span_of(options.away, options.away_count, "away");
  return {.method = static_cast<Method>(checked(options.method, REGROW_METHOD_EXACT, "method")),
          .skip = {skip.begin(), skip.end()},
          .seed = options.seed,
          .refresh = options.refresh != 0,
          .quick = options.quick != 0,
          .dry_run = options.dry_run != 0,
          .away = {away.begin(), away.end()}};
}

std::string name_of(const char* name) {
  if (name == nullptr) return {};
  if (*name == '\0') refuse("'' cannot be a stored file's name");
  return name;
}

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

regrow_code_options code_options(const Code& code, std::size_t packet_size) {
  const CodeOptions& chosen = code.options();
  regrow_code_options options{};
  options.n = chosen.n;
  options.k = chosen.k;
  options.packets = code.packets();
  options.field = code.field().width();
  options.layout = static_cast<regrow_layout>(static_cast<int>(code.layout()) + 1);
  options.generator =
      static_cast<regrow_generator>(chosen.generator ? static_cast<int>(*chosen.generator) + 1 : 0);
  options.r = chosen.r;
  options.lose = chosen.lose.value_or(0);
  options.beta = chosen.beta.value_or(0);
  options.sampled = chosen.sampled ? 1 : 0;
  options.packet_size = packet_size;
  options.depth = code.depth() > 1 ? code.depth() : 0;
  options.helpers = chosen.helpers.value_or(0);
  return options;
}

regrow_file_info file_info(const FileInfo& file) {
  return {.name = file.name.c_str(),
          .size = file.size,
          .shard_bytes = file.shard_bytes,
          .units = file.code.units(),
          .code = code_options(file.code, file.packet_size),
          .reserved = {}};
}

regrow_health& unknown(regrow_health* health) {
  return *require(health, "health") = {REGROW_CONDITION_UNRECOVERABLE, 0, 0, {}};
}

void tell(const std::vector<std::string>& notes, const regrow_run_options* run) {
  if (run == nullptr || run->note == nullptr) return;
  for (const std::string& note : notes) run->note(run->context, note.c_str());
}

void tell(const std::vector<unsigned>& nodes, regrow_node_outcome outcome, const regrow_run_options* run) {
  if (run == nullptr || run->node == nullptr) return;
  for (const unsigned node : nodes) run->node(run->context, node, outcome);
}

regrow_health finish_verify(const Health& health, const regrow_run_options* run) {
  tell(health.notes, run);
  for (const FileHealth& file : health.files) tell_lost(file.lost_ranges, run);
  return {static_cast<regrow_condition>(health.condition), health.files.size(), health.lost_packets, {}};
}

void finish_decode(const FileSummary& done, const regrow_run_options* run) {
  tell(done.notes, run);
  tell_lost(done.lost_ranges, run);
  require_complete({.lost_ranges = done.lost_ranges});
}

void finish_repair(const RepairSummary& done, regrow_repair_summary* summary, const regrow_run_options* run) {
  if (summary != nullptr) {
    *summary = {.lost_bytes = done.lost_bytes,
                .sent_bytes = done.sent_bytes,
                .control_bytes = done.control_bytes,
                .read_bytes = done.read_bytes,
                .conventional_bytes = done.conventional_bytes,
                .failure_probability = done.failure_probability,
                .checked_bytes = done.checked_bytes,
                .unchecked_bytes = done.unchecked_bytes,
                .assumed_nodes = static_cast<unsigned>(done.assumed_nodes.size()),
                .failed_nodes = static_cast<unsigned>(done.failed_nodes.size()),
                .refresh_again = done.refresh_again ? 1 : 0,
                .mended_nodes = static_cast<unsigned>(done.mended_nodes.size())};
  }
  tell(done.mended_nodes, REGROW_NODE_MENDED, run);
  tell(done.assumed_nodes, REGROW_NODE_ASSUMED, run);
  tell(done.failed_nodes, REGROW_NODE_FAILED, run);
  tell(done.notes, run);
  tell_lost(done.lost_ranges, run);
  require_complete(done);
}

}  // namespace regrow::c
