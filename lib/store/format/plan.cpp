#include "store/format/plan.hpp"

#include "code/code_wire.hpp"

namespace regrow {
namespace {

template <class Part>
const Part* part_of(const std::vector<Part>& parts, unsigned node) {
  const auto part =
      std::partition_point(parts.begin(), parts.end(), [&](const Part& p) { return p.node < node; });
  return part != parts.end() && part->node == node ? &*part : nullptr;
}

std::size_t witnesses_on(const TableTransfer& table, unsigned node) {
  return std::count_if(table.witnesses.begin(), table.witnesses.end(),
                       [&](const Place& place) { return place.node == node; });
}

bool holds_table(const TableTransfer& table, unsigned node) {
  return table.holder && table.holder->node == node;
}

enum TableSource : unsigned { no_table, from_holder, from_witnesses };

void write_nodes(WireWriter& out, const std::vector<unsigned>& nodes) {
  out.u32(nodes.size());
  for (const unsigned node : nodes) out.u16(node);
}

void write_table_transfer(WireWriter& out, const TableTransfer& table) {
  write_nodes(out, table.receivers);
  if (table.holder) {
    out.u8(from_holder);
    out.u16(table.holder->node);
    out.u16(table.holder->unit);
  } else if (table.solution) {
    out.u8(from_witnesses);
    out.u32(table.witnesses.size());
    for (const Place& witness : table.witnesses) {
      out.u16(witness.node);
      out.u16(witness.slot);
    }
    write_matrix(out, *table.solution);
  } else {
    out.u8(no_table);
  }
}

void write_step(WireWriter& out, const Step& step) {
  write_recipe(out, step.recipe);
  write_nodes(out, step.receivers);
  write_table_transfer(out, step.table);
  for (const auto* by_node : {&step.sent_coefficients, &step.rebuilt_coefficients}) {
    for (const auto& [node, rows] : *by_node) {
      for (const Bytes& row : rows) out.bytes(row);
    }
  }
  out.u32(step.marks.size());
  for (const auto& [place, mark] : step.marks) {
    out.u16(place.first);
    out.u16(place.second);
    out.u64(mark);
  }
}

/// Reads the part of a plan that is about one file, checking every index against it.
class FilePlanReader {
 public:
  explicit FilePlanReader(WireReader& in) : in_(in), plan_{read_stored_file(in)}, code_(plan_.file.code) {}

  FilePlan read() {
    plan_.mended_nodes = nodes();
    plan_.moved_nodes = nodes();
    if (in_.version() > 1) plan_.quick_nodes = nodes();
    for (unsigned steps = in_.count(1); steps > 0; --steps) plan_.steps.push_back(step());
    std::uint64_t covered = 0;
    for (unsigned runs = in_.count(12); runs > 0; --runs) {
      const FilePlan::Run run{in_.u32(), in_.u32(), in_.u32()};
      in_.require(covered <= run.first && run.first < run.end && run.end <= plan_.file.geometry.segments(),
                  "its segments are out of order, or past the file's end");
      in_.require(run.step < plan_.steps.size(), "a run of segments has no step");
      covered = run.end;
      plan_.runs.push_back(run);
    }
    return std::move(plan_);
  }

 private:
  unsigned below(unsigned limit) {
    const unsigned index = in_.u16();
    in_.require(index < limit, "a node, unit or slot is out of range");
    return index;
  }

  Place place() { return {below(code_.n()), below(code_.packets())}; }

  std::vector<unsigned> nodes() {
    std::vector<unsigned> list;
    for (unsigned count = in_.count(2); count > 0; --count) {
      const unsigned node = below(code_.n());
      in_.require(list.empty() || list.back() < node, "its nodes are out of order");
      list.push_back(node);
    }
    return list;
  }

  std::vector<Bytes> rows(std::size_t count) {
    std::vector<Bytes> list;
    while (list.size() < count) {
      const ByteView bytes = in_.bytes(plan_.file.geometry.coefficient_bytes(1));
      list.emplace_back(bytes.begin(), bytes.end());
    }
    return list;
  }

  void read_witnesses(TableTransfer& table) {
    const unsigned count = in_.count(4);
    in_.require(count >= code_.source_packets() && count <= code_.n() * code_.packets(),
                "it has too few witnesses, or too many");
    while (table.witnesses.size() < count) {
      const Place witness = place();
      in_.require(table.witnesses.empty() || table.witnesses.back().node <= witness.node,
                  "its witnesses are out of order");
      table.witnesses.push_back(witness);
    }
    table.solution = read_matrix(in_, code_.field(), table.witnesses.size(), table.witnesses.size());
  }

  TableTransfer table_transfer() {
    TableTransfer table;
    table.receivers = nodes();
    const unsigned source = in_.u8();
    in_.require(source <= from_witnesses && (source == no_table) == table.receivers.empty(),
                "a table of fingerprints has no source, or no receiver");
    if (source == from_holder) {
      table.holder = {below(code_.n()), below(code_.units())};
      in_.require(!contains(table.receivers, table.holder->node), "a node sends a table to itself");
    }
    if (source == from_witnesses) read_witnesses(table);
    return table;
  }

  Step step() {
    Step step;
    step.recipe = read_recipe(in_, code_);
    step.receivers = nodes();
    step.table = table_transfer();
    for (const Recipe::Send& send : step.recipe.sends)
      step.sent_coefficients[send.node] = rows(send.mix.rows());
    for (const Recipe::Rebuild& rebuild : step.recipe.rebuilds) {
      step.rebuilt_coefficients[rebuild.node] = rows(rebuild.slots.size());
      in_.require(contains(step.receivers, rebuild.node), "a node rebuilds but receives nothing");
    }
    in_.require(std::includes(plan_.mended_nodes.begin(), plan_.mended_nodes.end(), step.receivers.begin(),
                              step.receivers.end()),
                "a node receives but is not mended");
    for (unsigned marks = in_.count(12); marks > 0; --marks) {
      const Place marked = place();
      step.marks[{marked.node, marked.slot}] = in_.u64();
    }
    return step;
  }

  WireReader& in_;
  FilePlan plan_;
  Code code_;
};

}  // namespace

const Recipe::Send* Step::send_of(unsigned node) const { return part_of(recipe.sends, node); }

const Recipe::Rebuild* Step::rebuild_of(unsigned node) const { return part_of(recipe.rebuilds, node); }

Mark Step::reported_mark(unsigned node, unsigned slot) const {
  const auto entry = marks.find({node, slot});
  return entry == marks.end() ? original_mark : entry->second;
}

std::size_t Step::packets_from(unsigned node) const {
  const Recipe::Send* send = send_of(node);
  return send == nullptr ? 0 : send->mix.rows();
}

std::size_t Step::fingerprints_from(unsigned node, const Geometry& geometry) const {
  return holds_table(table, node) ? geometry.table_bytes() / fingerprint_bytes : witnesses_on(table, node);
}

std::size_t Step::parcel_bytes(unsigned node, const Geometry& geometry, std::uint64_t segment) const {
  return packets_from(node) * geometry.packet_bytes(segment) +
         fingerprints_from(node, geometry) * fingerprint_bytes;
}

std::vector<unsigned> Step::senders() const {
  std::vector<unsigned> nodes;
  for (const Recipe::Send& send : recipe.sends) nodes.push_back(send.node);
  if (table.holder) nodes.push_back(table.holder->node);
  for (const Place& witness : table.witnesses) nodes.push_back(witness.node);
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

bool Step::needs(unsigned receiver, unsigned sender) const {
  if (receiver == sender) return false;
  if (rebuild_of(receiver) != nullptr && send_of(sender) != nullptr) return true;
  return contains(table.receivers, receiver) &&
         (holds_table(table, sender) || witnesses_on(table, sender) > 0);
}

Bytes write_plan(std::span<const FilePlan> files) {
  WireWriter out(plan_magic, latest_format);
  out.u32(files.size());
  for (const FilePlan& plan : files) {
    write_stored_file(out, plan.file);
    write_nodes(out, plan.mended_nodes);
    write_nodes(out, plan.moved_nodes);
    write_nodes(out, plan.quick_nodes);
    out.u32(plan.steps.size());
    for (const Step& step : plan.steps) write_step(out, step);
    out.u32(plan.runs.size());
    for (const FilePlan::Run& run : plan.runs) {
      out.u32(run.first);
      out.u32(run.end);
      out.u32(run.step);
    }
  }
  return out.seal();
}

Plan read_plan(ByteView bytes) {
  WireReader in(bytes, plan_magic, "plan", latest_format);
  Plan plan;
  plan.id = load<std::uint64_t>(bytes.last(checksum_bytes).data());
  for (unsigned files = in.count(1); files > 0; --files) plan.files.push_back(FilePlanReader(in).read());
  in.finish();
  return plan;
}

Schedule::Schedule(const FilePlan& plan, const std::function<bool(const Step&)>& includes) : plan_(plan) {
  for (const FilePlan::Run& run : plan.runs) {
    ends_.push_back(size() + (includes(plan.steps[run.step]) ? run.end - run.first : 0));
  }
}

Task Schedule::operator[](std::uint64_t index) const {
  const std::size_t number = std::upper_bound(ends_.begin(), ends_.end(), index) - ends_.begin();
  const FilePlan::Run& run = plan_.runs[number];
  return {plan_.steps[run.step], run.end - (ends_[number] - index), number};
}

}  // namespace regrow
