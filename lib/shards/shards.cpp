#include <regrow/shards.hpp>

#include "shards/catalog/contents.hpp"
#include "shards/encode/encode_shards.hpp"
#include "shards/io/memory.hpp"
#include "shards/restore/restore_file.hpp"
#include "shards/steps/driver.hpp"
#include "shards/steps/planning.hpp"
#include "shards/steps/steps.hpp"

namespace regrow {
namespace {

using Allocate = std::function<std::uint8_t*(std::size_t bytes)>;

void require_one_unit(const Code& code) {
  if (code.units() != 1) refuse("a code for buffers has one unit, and this one has ", code.units());
}

std::span<std::uint8_t> allocate_bytes(const Allocate& allocate, std::size_t bytes) {
  if (!allocate) refuse("there is no function to allocate memory with");
  std::uint8_t* const memory = allocate(bytes);
  if (memory == nullptr && bytes > 0) throw std::bad_alloc();
  return {memory, bytes};
}

Catalog require_catalog(const ByteViews& shards) {
  Catalog catalog = CatalogBuilder::of_buffers(shards.views());
  if (!catalog.files.empty()) return catalog;
  fail(ErrorKind::unrecoverable,
       append_notes("too little survives: no shard was given that has an intact header", catalog.notes));
}

/// `make_sink` is told how many bytes there will be, if the header is true.
FileSummary decode_buffers(const ByteViews& shards, const DecodeOptions& options,
                           const std::function<std::unique_ptr<Sink>(std::uint64_t bytes)>& make_sink) {
  const Contents all(require_catalog(shards));
  const NamedFile file = all.require(options.name.empty() ? all.only_name() : options.name);
  const FoundFile& found = require_one_version(file);
  Notes notes = file.notes();
  merge_notes(notes, all.notes);
  const std::uint64_t size = found.file.geometry.size();
  const auto sink = make_sink(std::min(options.length, size - std::min(size, options.offset)));
  return restore_file(BufferCarrier(found).open(), *sink, options, std::move(notes), ReadClock());
}

/// Refuses to write over a buffer as `node`'s if it says that it is not.
void require_own(ByteView shard, const StoredFile& file, unsigned node, HeaderReader& headers) {
  require_one_unit(file.code);
  const std::optional<ShardHeader> header = find_shard_header(*MemoryFile::to_read(shard), &headers);
  if (header && header->file.tag != file.tag)
    refuse("the shard given for node ", node, " is foreign, of other data; empty it to have it replaced");
  if (header && header->node != node)
    refuse("the shard given for node ", node, " is that of node ", header->node);
}

/// Entry i of `repaired` is replaced only if node i's shard changes, and only once all the work is done.
RepairSummary repair_buffers(const ByteViews& shards, std::vector<Bytes>& repaired,
                             const RepairOptions& options, const RunOptions& run) {
  const Catalog catalog = require_catalog(shards);
  const FoundFile& found =
      *std::ranges::max_element(catalog.files, {}, [](const FoundFile& file) { return file.shards.size(); });
  const unsigned n = found.file.code.n();
  const std::span<const ByteView> given = shards.views();
  if (given.size() > n) refuse("there are ", given.size(), " shards, for a code with n = ", n);
  HeaderReader headers;
  for (unsigned node = 0; node < given.size(); ++node) require_own(given[node], found.file, node, headers);
  for (const FoundShard& shard : found.shards) {
    if (shard.node >= given.size() || shard.buffer.data() != given[shard.node].data())
      refuse(shard.path, " has no intact header, but its records are those of node ", shard.node);
  }
  if (!options.name.empty()) Contents(catalog).require(options.name);
  check_absent_nodes(options, n);

  BufferCarrier carrier(found);
  Meter meter(run.progress);
  RepairTally tally = repeat_until_refreshed(options, [&] {
    return repair_one_file(carrier, options, false, {run.threads, meter});
  });
  merge_notes(tally.notes, catalog.notes);
  if (!options.dry_run) repaired.resize(n);
  for (auto& [node, shard] : carrier.repaired) repaired[node] = std::move(shard);
  return require_complete(std::move(tally));
}

}  // namespace

FileSummary encode_into(const Code& code, ByteView data, const Allocate& allocate,
                        const EncodeOptions& options) {
  require_one_unit(code);
  const auto make_shard = [&](std::size_t bytes, bool /*in_order*/) {
    return std::make_unique<MemoryFile>(allocate_bytes(allocate, bytes));
  };
  return encode_to_shards(code, data, make_shard, options);
}

FileSummary encode_into(const Code& code, ByteView data, std::vector<Bytes>& shards,
                        const EncodeOptions& options) {
  require_one_unit(code);
  std::size_t node = 0;
  const auto make_shard = [&](std::size_t bytes, bool in_order) {
    shards.resize(code.n());
    Bytes& shard = shards[node++];
    if (shard.capacity() < bytes) shard.clear();  // Nothing in it is worth moving.
    shard.reserve(bytes);
    if (!in_order) shard.resize(bytes);
    return std::make_unique<MemoryFile>(shard);
  };
  return encode_to_shards(code, data, make_shard, options);
}

std::vector<Bytes> encode(const Code& code, ByteView data, const EncodeOptions& options) {
  std::vector<Bytes> shards;
  encode_into(code, data, shards, options);
  return shards;
}

FileSummary decode_into(const ByteViews& shards, Bytes& data, const DecodeOptions& options) {
  data.clear();
  return decode_buffers(shards, options, [&](std::uint64_t bytes) {
    // The data is no longer than its shards, whatever a header claims.
    std::uint64_t most = 0;
    for (const ByteView shard : shards.views()) most += shard.size();
    data.reserve(std::min(most, bytes));
    return memory_sink(data);
  });
}

FileSummary decode_into(const ByteViews& shards, const Allocate& allocate, const DecodeOptions& options) {
  std::uint8_t* next = nullptr;
  FileSummary summary = decode_buffers(shards, options, [&](std::uint64_t bytes) {
    return function_sink([&, bytes](std::span<const ByteView> parts) {
      if (next == nullptr) next = allocate_bytes(allocate, bytes).data();
      for (const ByteView part : parts) next = std::ranges::copy(part, next).out;
    });
  });
  if (next == nullptr) allocate_bytes(allocate, 0);
  return summary;
}

Bytes decode(const ByteViews& shards, const DecodeOptions& options) {
  Bytes data;
  decode_into(shards, data, options);
  return data;
}

Health verify(const ByteViews& shards, const RunOptions& run) {
  const Contents all(require_catalog(shards));
  Health health{.notes = all.notes};
  Meter meter(run.progress);
  for (const std::string& name : all.names) {
    const NamedFile file = all.require(name);
    merge_notes(health.notes, file.notes());
    add_verdicts(health, file, [&](const FoundFile& found) {
      BufferCarrier carrier(found);
      return verify_one_file(carrier, {run.threads, meter}, health.notes);
    });
  }
  return health;
}

RepairSummary repair(std::vector<Bytes>& shards, const RepairOptions& options, const RunOptions& run) {
  return repair_buffers(shards, shards, options, run);
}

RepairSummary repair_into(const ByteViews& shards, std::vector<Bytes>& repaired, const RepairOptions& options,
                          const RunOptions& run) {
  repaired.clear();
  return repair_buffers(shards, repaired, options, run);
}

Bytes report(ByteView shard, const RunOptions& run) {
  const Catalog catalog = CatalogBuilder::of_buffers({&shard, 1});
  if (catalog.files.empty()) return write_report({});
  const FoundFile& found = catalog.files[0];
  Meter meter(run.progress);
  const NodeReader node = std::move(BufferCarrier(found).open()[found.shards[0].node]);
  const FileReport own{found.file, {scan_nodes({&node, 1}, {run.threads, meter})[0].report}};
  return write_report({&own, 1});
}

PlannedRepair plan(const ByteViews& reports, const RepairOptions& options, const RunOptions& run) {
  std::vector<ByteView> given(reports.views().begin(), reports.views().end());
  std::erase_if(given, [](ByteView bytes) { return bytes.empty(); });
  return plan_from_reports(given, options, run);
}

Bytes send(ByteView shard, ByteView plan, const RunOptions& run) {
  const PlanDocument parsed = parse_plan(plan);
  const Catalog catalog = CatalogBuilder::of_buffers({&shard, 1});
  std::vector<Section> sections;
  for (unsigned file = 0; file < parsed.files.size(); ++file) {
    const FoundFile* found = catalog.find(parsed.files[file].file);
    if (found != nullptr && !parsed.files[file].runs.empty())
      sections.push_back({file, found->shards[0].node});
  }
  const auto open = [&](const Section& section) {
    return std::move(BufferCarrier(catalog.files[0]).open()[section.node]);
  };
  Bytes message;
  send_sections(parsed, sections, open, *memory_sink(message), run);
  return message;
}

void rebuild(Bytes& shard, unsigned node, ByteView plan, const ByteViews& messages, const RunOptions& run) {
  const PlanDocument parsed = parse_plan(plan);
  if (parsed.files.size() != 1)
    refuse("a plan for buffers is for one file, and this one is for ", parsed.files.size());
  const StoredFile& file = parsed.files[0].file;
  HeaderReader headers;
  require_own(shard, file, node, headers);
  std::vector<Message> opened;
  for (std::size_t i = 0; i < messages.views().size(); ++i) {
    const ByteView message = messages.views()[i];
    if (!message.empty())
      opened.emplace_back(MemoryFile::to_read(message), concat("messages[", i, "]"), parsed);
  }
  if (node >= file.code.n()) refuse("no file in the plan has a node ", node);
  if (!contains(parsed.files[0].mended_nodes, node)) return;

  // A shard that has no intact header was reported as empty, and so it is taken to be.
  const Catalog catalog = CatalogBuilder::of_buffers(ByteViews({ByteView(shard)}).views());
  const FoundFile found = catalog.files.empty() ? FoundFile{file, {}} : catalog.files[0];
  BufferCarrier carrier(found);
  Meter meter(run.progress);
  Notes ignored;
  if (rebuild_shards(carrier.open()[node], carrier.writers(), parsed, 0, opened, {run.threads, meter},
                     ignored))
    shard = std::move(carrier.repaired.at(node));
}

}  // namespace regrow
