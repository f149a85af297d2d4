#include "fuzz/targets.hpp"

#include <regrow/shards.hpp>

#include "fuzz/promises.hpp"
#include "shards/format/message.hpp"
#include "shards/format/record.hpp"

namespace regrow::fuzz {
namespace {

const RunOptions one_thread{1};

/// Every input is parsed, but only a small file is worked on: a large one is slow without being wrong.
bool is_small(const StoredFile& file) {
  return file.code.n() <= 8 && file.code.packets() <= 12 && file.geometry.shard_bytes() <= 1 << 20;
}

/// A damaged store, and its repair up to the last step.
struct Scene {
  Scene(const CodeOptions& options, bool lose_tables)
      : code(options), has_tables(!lose_tables), data(code.source_packets() * 13) {
    for (std::size_t i = 0; i < data.size(); ++i) data[i] = static_cast<std::uint8_t>(i * i);
    shards = encode(code, data, {.packet_size = 8, .run = one_thread});
    shards[1].clear();
    repair(shards, {.method = Method::search}, one_thread);
    shards[0].resize(shards[0].size() / 2);
    for (Bytes& shard : shards) shard[shard_header_bytes + record_head_bytes] ^= lose_tables ? 1 : 0;
    for (const Bytes& shard : shards) reports.push_back(report(shard, one_thread));
    plan = regrow::plan(reports, {}, one_thread).plan;
    for (const Bytes& shard : shards) messages.push_back(send(shard, plan, one_thread));
  }

  /// Rebuilds node 0. Whatever it was told, it must never lead to wrong bytes.
  bool rebuild_first(ByteView given_plan, const std::vector<Bytes>& given_messages) const {
    std::vector<Bytes> after = shards;
    const bool accepted = accepts([&] { rebuild(after[0], 0, given_plan, given_messages, one_thread); });
    promise(accepted || after == shards, "a refused rebuild changed the shard");
    const bool decoded = accepts([&] { promise(decode(after, {.run = one_thread}) == data, "wrong bytes"); });
    // With no true table of fingerprints left anywhere, a forged one makes decode refuse.
    promise(decoded || !has_tables, "the data was lost");
    return accepted;
  }

  Code code;
  bool has_tables;
  Bytes data;
  std::vector<Bytes> shards;
  std::vector<Bytes> reports;
  Bytes plan;
  std::vector<Bytes> messages;
};

const std::vector<Scene>& scenes() {
  static const std::vector<Scene> all{{{.n = 4, .k = 2}, false},
                                      {{.n = 3, .k = 1, .field = 32}, false},
                                      {{.n = 4, .k = 2, .depth = 2}, false},
                                      {{.n = 5, .k = 3, .packets = 2, .field = 16}, true},
                                      {{.n = 4, .k = 3, .packets = 3, .lose = 3, .beta = 1}, false},
                                      {{.n = 5, .k = 2, .helpers = 3}, false},
                                      {{.n = 5, .k = 2, .depth = 2, .helpers = 3}, false}};
  return all;
}

template <class Pick>
std::vector<Bytes> from_each_scene(const Pick& pick) {
  std::vector<Bytes> seeds;
  for (const Scene& scene : scenes()) seeds.push_back(pick(scene));
  return seeds;
}

/// Gives each record the file's tag and right checksums.
void reseal_records(Bytes& shard, const StoredFile& file) {
  for (std::size_t offset = shard_header_bytes; offset + record_head_bytes <= shard.size(); ++offset) {
    const std::span<std::uint8_t> rest = std::span(shard).subspan(offset);
    if (!std::equal(record_magic.begin(), record_magic.end(), rest.begin())) continue;
    reseal(rest.first(record_head_bytes).subspan(record_tag_offset + sizeof file.tag));
    RecordHead head = RecordHead::parse(rest).value();
    const std::size_t row = file.geometry.coefficient_bytes(head.is_table() ? 0 : 1);
    if (record_head_bytes + row + head.length > rest.size()) continue;
    head.tag = file.tag;
    head.coefficient_checksum = hash64(rest.subspan(record_head_bytes, row));
    head.payload_checksum = hash64(rest.subspan(record_head_bytes + row, head.length));
    std::copy_n(head.serialize().begin(), record_head_bytes, rest.begin());
  }
}

bool run_shard(ByteView input) {
  Bytes shard(input.begin(), input.end());
  const std::span<std::uint8_t> front = std::span(shard).first(std::min(shard.size(), shard_header_bytes));
  reseal(front);
  std::optional<ShardHeader> header;
  if (accepts([&] { header = read_shard_header(front); }) && header) {
    if (!is_small(header->file)) return true;
    reseal_records(shard, header->file);
  }
  parse_report(report(shard, one_thread));
  for (const Scene& scene : scenes()) {
    if (!header || header->file.code != scene.code) continue;
    std::vector<Bytes> shards = scene.shards;
    shards[header->node] = shard;
    Bytes data;
    if (accepts([&] { data = decode(shards, {.run = one_thread}); }))
      promise(data == scene.data, "wrong bytes");
    accepts([&] { repair(shards, {}, one_thread); });
  }
  return accepts([&] { verify({shard}, one_thread); });
}

/// A header is also tried as a shard beside real ones, whose version it may outrank or remove.
bool run_header(ByteView input) {
  Bytes bytes(input.begin(), input.end());
  bytes.resize(shard_header_bytes);
  reseal(bytes);
  std::optional<ShardHeader> header;
  if (!accepts([&] { header = read_shard_header(bytes); }) || !header) return false;
  const StoredFile& file = header->file;
  const StoredFile again =
      read_shard_header(write_shard_header(file, header->node, header->unit)).value().file;
  promise(again.tag == file.tag && again.version == file.version, "a header does not survive a round trip");
  if (!is_small(file)) return true;
  const Scene& scene = scenes()[0];
  std::vector<Bytes> shards = scene.shards;
  shards.push_back(bytes);
  Bytes data;
  if (accepts([&] { data = decode(shards, {.name = "data", .run = one_thread}); })) {
    // An empty file needs no packet.
    promise(data == scene.data || (data.empty() && file.geometry.size() == 0), "wrong bytes");
    const StoredFile stored = read_shard_header(ByteView(shards[2]).first(shard_header_bytes)).value().file;
    promise(data.empty() || !file.is_later_than(stored), "an older version, in silence");
  }
  accepts([&] { verify(shards, one_thread); });
  return true;
}

std::vector<Bytes> header_seeds() {
  std::vector<Bytes> seeds;
  for (const Scene& scene : scenes()) {
    const StoredFile file =
        read_shard_header(ByteView(scene.shards[2]).first(shard_header_bytes)).value().file;
    std::vector versions{file.as_version(file.next_version()), file.tombstone()};
    // Format 1 has no lean records, and no number of helpers.
    if (!file.geometry.is_lean() && file.format() == usual_format)
      versions.push_back(file.as_version({0, file.version.history}));
    for (const StoredFile& version : versions) seeds.push_back(write_shard_header(version, 1, 0));
  }
  return seeds;
}

bool run_report(ByteView input) {
  const Bytes bytes = resealed(input);
  std::vector<FileReport> files;
  if (!accepts([&] { files = parse_report(bytes); })) return false;
  promise(parse_report(write_report(files)).size() == files.size(), "a report does not survive a round trip");
  if (files.empty() || !std::all_of(files.begin(), files.end(),
                                    [](const FileReport& entry) { return is_small(entry.file); })) {
    return true;
  }
  parse_plan(plan({bytes}, {}, one_thread).plan);
  return true;
}

Bytes all_reports(const Scene& scene) {
  std::vector<FileReport> files;
  for (const Bytes& bytes : scene.reports) files.push_back(parse_report(bytes).at(0));
  return write_report(files);
}

bool run_plan(ByteView input) {
  const Bytes bytes = resealed(input);
  PlanDocument parsed;
  if (!accepts([&] { parsed = parse_plan(bytes); })) return false;
  if (parsed.files.size() != 1 || !is_small(parsed.files[0].file)) return true;
  for (const Scene& scene : scenes()) {
    if (parsed.files[0].file.code != scene.code) continue;
    std::vector<Bytes> messages;
    for (const Bytes& shard : scene.shards)
      accepts([&] { messages.push_back(send(shard, bytes, one_thread)); });
    scene.rebuild_first(bytes, messages);
  }
  return true;
}

/// Puts right the checksums of a message that has one section.
void reseal_message(Bytes& message, const PlanDocument& plan) {
  constexpr std::size_t header_bytes = 36;
  if (message.size() < header_bytes) return;
  reseal(std::span(message).first(header_bytes));
  const unsigned node = load<std::uint16_t>(&message[header_bytes - checksum_bytes - 2]);
  const TaskList tasks(plan.files[0], node);
  std::size_t offset = header_bytes;
  for (std::uint64_t index = 0; index < tasks.size(); ++index) {
    const Task task = tasks[index];
    const std::size_t size =
        task.routine.sealed_part_bytes(node, plan.files[0].file.geometry, task.segment) - checksum_bytes;
    if (offset + size + checksum_bytes > message.size()) return;
    const ByteView message_part(&message[offset], size);
    store(&message[offset + size], message_part_checksum(plan, task.segment, {&message_part, 1}));
    offset += size + checksum_bytes;
  }
}

bool run_message(ByteView input) {
  constexpr std::size_t id_offset = 10;
  const Scene* chosen = &scenes()[0];
  for (const Scene& scene : scenes()) {
    if (input.size() > id_offset && input[id_offset] == scene.messages[0][id_offset]) chosen = &scene;
  }
  std::vector<Bytes> messages = chosen->messages;
  reseal_message(*messages.emplace(messages.begin(), input.begin(), input.end()), parse_plan(chosen->plan));
  return chosen->rebuild_first(chosen->plan, messages);
}

}  // namespace

std::vector<Target> shard_targets() {
  return {
      {"header", run_header, header_seeds},
      {"shard", run_shard,
       [] { return from_each_scene([](const Scene& scene) { return scene.shards[1]; }); }},
      {"report", run_report, [] { return from_each_scene(all_reports); }},
      {"plan", run_plan, [] { return from_each_scene([](const Scene& scene) { return scene.plan; }); }},
      {"message", run_message,
       [] { return from_each_scene([](const Scene& scene) { return scene.messages[2]; }); }},
  };
}

}  // namespace regrow::fuzz
