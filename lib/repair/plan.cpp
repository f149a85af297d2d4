#include <algorithm>
#include <array>
#include <cstring>
#include <regrow/repair.hpp>
#include <regrow/transform.hpp>

#include "base/arguments.hpp"
#include "base/cache.hpp"
#include "base/cancellation.hpp"
#include "base/hash.hpp"
#include "code/code_wire.hpp"
#include "code/design.hpp"
#include "repair/model/inventory.hpp"
#include "repair/plan_internals.hpp"
#include "repair/planner.hpp"
#include "repair/prepared_plan.hpp"

namespace regrow {
namespace {

constexpr std::string_view plan_magic = "RGRWSPLN";
// Version 2 ends with the assumed nodes. A plan that has none is written as version 1.
constexpr unsigned latest_plan_version = 2;

Bytes question_of(const Inventory& inventory, const RepairOptions& options) {
  WireWriter question = question_about(inventory);
  question.u32(static_cast<unsigned>(options.method));
  question.u8(options.refresh ? 1 : 0);
  question.u64(options.seed);
  for (const std::vector<unsigned>* nodes : {&options.skip, &options.away}) {
    question.u32(nodes->size());
    for (const unsigned node : *nodes) question.u32(node);
  }
  return question.take();
}

PreparedPlan prepare_plan(const Inventory& inventory, const RepairOptions& options) {
  const Code& code = inventory.code();
  Recipe recipe = plan_recipe(inventory, options);
  std::vector<std::uint64_t> digests(code.n());
  for (unsigned node = 0; node < code.n(); ++node) digests[node] = hash64(inventory.node_report(node));
  auto coefficients = code.depth() > 1 ? std::vector<Matrix>() : rebuilt_coefficients(recipe, inventory);
  return {code, std::move(recipe), std::move(digests), std::move(coefficients)};
}

template <class Step>
std::vector<unsigned> nodes_of(const std::vector<Step>& steps) {
  std::vector<unsigned> nodes(steps.size());
  std::ranges::transform(steps, nodes.begin(), &Step::node);
  return nodes;
}

template <class Step>
std::optional<std::size_t> find_step(const std::vector<Step>& steps, const Code& code, unsigned node) {
  require_index("node", node, code.n());
  const auto found = std::ranges::find(steps, node, &Step::node);
  if (found == steps.end()) return std::nullopt;
  return found - steps.begin();
}

template <class Byte>
Byte* packet_in(std::span<Byte* const> stored, unsigned slot) {
  if (stored[slot] == nullptr) refuse("the plan needs slot ", slot, ", whose pointer is null");
  return stored[slot];
}

void require_fit(const RepairPlan& plan, const Inventory& inventory, unsigned node) {
  if (inventory.code() != plan.code()) refuse("the plan is for another code than the inventory's");
  if (!plan.fits(inventory, node)) refuse("the plan is stale: node ", node, " has changed since it was made");
}

}  // namespace

struct RepairPlan::Impl {
  Impl(Code planned, std::shared_ptr<const PreparedPlan> shared)
      : code(std::move(planned)), prepared(std::move(shared)), recipe(prepared->recipe) {}
  Impl(const Code& planned, PreparedPlan own)
      : Impl(planned, std::make_shared<const PreparedPlan>(std::move(own))) {}

  void record(Inventory& inventory, std::size_t step) const {
    const Recipe::Rebuild& rebuild = recipe.rebuilds[step];
    for (std::size_t i = 0; i < rebuild.slots.size(); ++i) {
      if (code.depth() > 1) {
        inventory.restore(rebuild.node, rebuild.slots[i]);
      } else {
        inventory.set(rebuild.node, rebuild.slots[i], prepared->rebuilt_coefficients[step].row(i));
      }
    }
  }

  Code code;
  std::shared_ptr<const PreparedPlan> prepared;
  const Recipe& recipe;
};

RepairPlan::RepairPlan(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

RepairPlan plan_repair(const Inventory& inventory, const RepairOptions& options) {
  auto prepared = cached<PreparedPlan>(
      question_of(inventory, options), [&] { return prepare_plan(inventory, options); },
      [](const PreparedPlan& plan) { return plan.memory_bytes; });
  return RepairPlan(std::make_shared<const RepairPlan::Impl>(inventory.code(), std::move(prepared)));
}

RepairPlan plan_repair(const Inventory& inventory, const RepairOptions& options, const RunOptions& run) {
  return cancellably(run.progress, [&] { return plan_repair(inventory, options); });
}

const Recipe& PlanInternals::recipe(const RepairPlan& plan) { return plan.impl_->recipe; }

RepairPlan PlanInternals::from_recipe(const Code& code, Recipe recipe) {
  return RepairPlan(
      std::make_shared<const RepairPlan::Impl>(code, PreparedPlan(code, std::move(recipe), {}, {})));
}

Bytes RepairPlan::serialize() const {
  WireWriter out(plan_magic, assumed_nodes().empty() ? 1 : latest_plan_version);
  write_code(out, code());
  write_recipe(out, impl_->recipe);
  for (const std::uint64_t digest : impl_->prepared->node_digests) out.u64(digest);
  for (const Matrix& coefficients : impl_->prepared->rebuilt_coefficients) write_matrix(out, coefficients);
  for (const unsigned node : assumed_nodes()) out.u16(node);
  return out.seal();
}

RepairPlan RepairPlan::deserialize(ByteView bytes) {
  WireReader in(bytes, plan_magic, "segment plan", latest_plan_version);
  const Code code = read_code(in);
  Recipe recipe = read_recipe(in, code);
  std::vector<std::uint64_t> digests(code.n());
  for (std::uint64_t& digest : digests) digest = in.u64();
  std::vector<Matrix> coefficients;
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    if (code.depth() > 1) break;
    coefficients.push_back(read_matrix(in, code.field(), rebuild.slots.size(), code.source_packets()));
  }
  for (auto& nodes = recipe.assumed_nodes; in.version() > 1 && in.remaining() > 0;) {
    const unsigned node = in.u16();
    in.require(node < code.n() && (nodes.empty() || node > nodes.back()),
               "an assumed node is out of range or out of order");
    nodes.push_back(node);
  }
  in.finish();
  return RepairPlan(std::make_shared<const Impl>(
      code, PreparedPlan(code, std::move(recipe), std::move(digests), std::move(coefficients))));
}

const Code& RepairPlan::code() const noexcept { return impl_->code; }
std::vector<unsigned> RepairPlan::senders() const { return nodes_of(impl_->recipe.sends); }
std::vector<unsigned> RepairPlan::receivers() const { return nodes_of(impl_->recipe.rebuilds); }

std::vector<unsigned> RepairPlan::slots_read_to_send(unsigned node) const {
  const auto step = find_step(impl_->recipe.sends, code(), node);
  return step ? impl_->recipe.sends[*step].reads : std::vector<unsigned>();
}

std::vector<unsigned> RepairPlan::slots_rebuilt(unsigned node) const {
  const auto step = find_step(impl_->recipe.rebuilds, code(), node);
  return step ? impl_->recipe.rebuilds[*step].slots : std::vector<unsigned>();
}

std::optional<unsigned> RepairPlan::slot_sent_unchanged(unsigned node, unsigned broadcast) const {
  const auto step = find_step(impl_->recipe.sends, code(), node);
  if (!step) refuse("node ", node, " sends nothing");
  const Recipe::Send& send = impl_->recipe.sends[*step];
  require_index("broadcast", broadcast, sent_packets(node));
  const auto read = send.unchanged_read(broadcast);
  // rebuild() would overwrite a broadcast that lay in its slot.
  if (!read || impl_->recipe.overwrites_what_it_sends(node)) return std::nullopt;
  return send.reads[*read];
}

unsigned RepairPlan::sent_packets(unsigned node) const {
  const auto step = find_step(impl_->recipe.sends, code(), node);
  return step ? static_cast<unsigned>(impl_->recipe.sends[*step].packets()) : 0;
}

unsigned RepairPlan::sent_packets() const noexcept { return impl_->recipe.sent_packets(); }
unsigned RepairPlan::conventional_packets() const noexcept { return impl_->recipe.conventional_packets; }
const std::vector<Method>& RepairPlan::methods() const noexcept { return impl_->recipe.methods; }
double RepairPlan::failure_probability() const noexcept { return impl_->recipe.failure_probability; }
const std::vector<unsigned>& RepairPlan::assumed_nodes() const noexcept {
  return impl_->recipe.assumed_nodes;
}
const std::vector<std::string>& RepairPlan::notes() const noexcept { return impl_->recipe.notes; }

Matrix RepairPlan::send_matrix(unsigned node) const {
  Matrix matrix(code().field(), sent_packets(node), code().packets());
  const auto step = find_step(impl_->recipe.sends, code(), node);
  if (!step) return matrix;
  const Recipe::Send& send = impl_->recipe.sends[*step];
  const Matrix mix = impl_->recipe.unmixed() ? Matrix::identity(code().field(), send.packets()) : send.mix;
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    for (std::size_t i = 0; i < send.reads.size(); ++i) matrix(row, send.reads[i]) = mix(row, i);
  }
  return matrix;
}

Matrix RepairPlan::rebuild_matrix(unsigned node) const {
  const unsigned heard = sent_packets();
  Matrix matrix(code().field(), slots_rebuilt(node).size(), heard + code().packets());
  const auto step = find_step(impl_->recipe.rebuilds, code(), node);
  if (!step) return matrix;
  const std::vector<unsigned>& reads = impl_->recipe.rebuilds[*step].reads;
  const Matrix mix = impl_->prepared->rebuilds[*step].matrix();
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    for (std::size_t i = 0; i < mix.columns(); ++i) {
      matrix(row, i < heard ? i : heard + reads[i - heard]) = mix(row, i);
    }
  }
  return matrix;
}

bool RepairPlan::fits(const Inventory& inventory, unsigned node) const {
  require_index("node", node, code().n());
  return inventory.code() == code() &&
         hash64(inventory.node_report(node)) == impl_->prepared->node_digests[node];
}

void RepairPlan::send(unsigned node, Inputs stored, Outputs broadcasts, std::size_t bytes) const {
  require_count("packets of the node", code().packets(), stored.size());
  require_count("broadcasts of the node", sent_packets(node), broadcasts.size());
  const auto step = find_step(impl_->recipe.sends, code(), node);
  if (!step || bytes == 0) return;

  const Recipe::Send& send = impl_->recipe.sends[*step];
  std::array<const std::uint8_t*, max_packets> inputs;
  for (std::size_t i = 0; i < send.reads.size(); ++i) inputs[i] = packet_in(stored, send.reads[i]);
  std::array<std::uint8_t*, max_packets> mixed;
  std::size_t count = 0;
  for (std::size_t row = 0; row < broadcasts.size(); ++row) {
    if (!send.unchanged_read(row)) mixed[count++] = broadcasts[row];
  }
  impl_->prepared->sends[*step].apply({inputs.data(), send.reads.size()}, {mixed.data(), count}, bytes);
  for (std::size_t row = 0; row < broadcasts.size(); ++row) {
    const auto read = send.unchanged_read(row);
    if (read && broadcasts[row] != nullptr) std::memmove(broadcasts[row], inputs[*read], bytes);
  }
}

void RepairPlan::rebuild(unsigned node, Inputs broadcasts, Outputs stored, std::size_t bytes) const {
  require_count("packets of the node", code().packets(), stored.size());
  require_count("broadcasts", sent_packets(), broadcasts.size());
  const auto step = find_step(impl_->recipe.rebuilds, code(), node);
  if (!step || bytes == 0) return;

  const Recipe::Rebuild& rebuild = impl_->recipe.rebuilds[*step];
  std::array<const std::uint8_t*, max_source_packets + max_packets> inputs;
  std::ranges::copy(broadcasts, inputs.begin());
  std::size_t count = broadcasts.size();
  for (const unsigned slot : rebuild.reads) inputs[count++] = packet_in(stored, slot);
  std::array<std::uint8_t*, max_packets> outputs;
  for (std::size_t i = 0; i < rebuild.slots.size(); ++i) outputs[i] = packet_in(stored, rebuild.slots[i]);
  impl_->prepared->rebuilds[*step].apply({inputs.data(), count}, {outputs.data(), rebuild.slots.size()},
                                         bytes);
}

void RepairPlan::apply(Inventory& inventory, unsigned node) const {
  require_fit(*this, inventory, node);
  if (const auto step = find_step(impl_->recipe.rebuilds, code(), node)) impl_->record(inventory, *step);
}

void RepairPlan::apply(Inventory& inventory) const {
  for (unsigned node = 0; node < code().n(); ++node) require_fit(*this, inventory, node);
  for (std::size_t step = 0; step < impl_->recipe.rebuilds.size(); ++step) impl_->record(inventory, step);
}

}  // namespace regrow
