#include <algorithm>
#include <regrow/trace_plan.hpp>

#include "base/arguments.hpp"
#include "base/buffer.hpp"
#include "base/wire.hpp"
#include "kernel/dispatch.hpp"
#include "reed_solomon/coder.hpp"
#include "reed_solomon/trace_packing.hpp"
#include "reed_solomon/trace_scheme.hpp"

namespace regrow {
namespace {

constexpr std::string_view trace_plan_magic = "RGRWTRAC";

std::optional<unsigned> finite_point(const Stripe& stripe, unsigned buffer) {
  return buffer == stripe.infinity() ? std::nullopt : std::optional(buffer);
}

TraceScheme read_scheme(WireReader& in, unsigned bits, std::optional<unsigned> order) {
  in.require(order.has_value(), "no scheme has that many helpers");
  TraceScheme scheme = {order.value_or(0), {}, {}};
  const ByteView basis = in.bytes(bits);
  scheme.basis.assign(basis.begin(), basis.end());
  for (TraceScheme::Polynomial& polynomial : scheme.polynomials) {
    std::ranges::copy(in.bytes(scheme.order + 1), polynomial.begin());
  }
  return scheme;
}

}  // namespace

// Transforms are made at their first use, as each node needs only its own.
struct TracePlan::Impl {
  struct Traces {
    TraceScheme scheme;
    TraceMaps maps;
    TracePacking packing;
  };

  /// With no scheme it is the plain repair.
  Impl(std::shared_ptr<const ReedSolomon::ClosedForm> form, unsigned lost_buffer,
       std::vector<unsigned> senders, std::optional<TraceScheme> scheme)
      : code(std::move(form)), lost(lost_buffer), helpers(std::move(senders)) {
    if (!scheme) return;
    std::vector<unsigned> involved = helpers;
    involved.push_back(lost);
    auto maps = maps_of(*scheme, helpers, finite_point(code->stripe, lost), code->check_weights(involved));
    if (!maps) refuse("bad trace plan: its scheme does not rebuild buffer ", lost);
    bits = static_cast<unsigned>(scheme->basis.size());
    traces = {*std::move(scheme), *std::move(maps), TracePacking(bits)};
    kept_senders = std::vector<Lazy<Transform>>(helpers.size());
  }

  std::shared_ptr<const ReedSolomon::ClosedForm> code;
  unsigned lost;
  std::vector<unsigned> helpers;
  unsigned bits = 8;
  std::optional<Traces> traces;
  std::vector<Lazy<Transform>> kept_senders;
  Lazy<Transform> kept_rebuilder;
};

TracePlan ReedSolomon::plan_trace_repair(unsigned lost, std::span<const unsigned> away) const {
  std::vector<unsigned> helpers = buffers_other_than(form_->n, {&lost, 1}, away);
  form_->require_enough(helpers.size());
  std::optional<TraceChoice> choice;
  if (form_->field.width() == 8) {
    std::vector<unsigned> finite = helpers;
    std::erase(finite, form_->stripe.infinity());
    choice = choose_trace_scheme(std::move(finite), finite_point(form_->stripe, lost), form_->k);
  }
  helpers.resize(form_->k);
  return TracePlan(choice
                       ? std::make_shared<const TracePlan::Impl>(form_, lost, choice->helpers, choice->scheme)
                       : std::make_shared<const TracePlan::Impl>(form_, lost, helpers, std::nullopt));
}

TracePlan::TracePlan(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

unsigned TracePlan::lost() const noexcept { return impl_->lost; }
const std::vector<unsigned>& TracePlan::helpers() const noexcept { return impl_->helpers; }
unsigned TracePlan::bits() const noexcept { return impl_->bits; }
bool TracePlan::is_plain() const noexcept { return !impl_->traces; }

std::string TracePlan::note() const {
  if (!is_plain()) return "";
  return concat(impl_->code->field.width() == 8 ? "traces of the buffers at hand would save nothing"
                                                : "trace repair works only in GF(2^8)",
                ", so this is the plain repair from ", counted(impl_->code->k, "whole buffer"));
}

std::size_t TracePlan::message_bytes(std::size_t bytes) const noexcept {
  return bytes / 8 * bits() + divide_up(bytes % 8 * bits(), 8);
}

void TracePlan::send(unsigned helper, ByteView buffer, std::span<std::uint8_t> message) const {
  const auto found = std::ranges::lower_bound(helpers(), helper);
  if (found == helpers().end() || *found != helper)
    refuse("buffer ", helper, " is not a helper of this plan");
  require_buffer_length(impl_->code->field, buffer.size());
  if (message.size() != message_bytes(buffer.size())) {
    refuse("the message of helper ", helper, " has room for ", message.size(), " bytes; for a buffer of ",
           buffer.size(), " it must have ", message_bytes(buffer.size()));
  }
  if (!impl_->traces) {
    std::ranges::copy(buffer, message.begin());
    return;
  }
  const auto index = static_cast<std::size_t>(found - helpers().begin());
  const TracePacking& packing = impl_->traces->packing;
  const kernel::ByteMap& map = impl_->traces->maps.send[index];
  const auto make = [&] { return packing.sender(map, kernel::chosen_backend()); };
  packing.send(impl_->kept_senders[index].get(make), map, buffer, message.data());
}

void TracePlan::rebuild(std::span<const ByteView> messages, std::span<std::uint8_t> buffer) const {
  require_count("messages", helpers().size(), messages.size());
  require_buffer_length(impl_->code->field, buffer.size());
  const std::size_t expected = message_bytes(buffer.size());
  for (std::size_t i = 0; i < messages.size(); ++i) {
    if (messages[i].size() == expected) continue;
    refuse("the message of helper ", helpers()[i], " has ", messages[i].size(), " bytes; for a buffer of ",
           buffer.size(), " it must have ", expected);
  }
  if (impl_->traces) {
    const TracePacking& packing = impl_->traces->packing;
    const std::vector<kernel::ByteMap>& maps = impl_->traces->maps.rebuild;
    const auto make = [&] { return packing.rebuilder(maps, kernel::chosen_backend()); };
    return packing.rebuild(impl_->kept_rebuilder.get(make), maps, messages, buffer);
  }
  std::vector<const std::uint8_t*> inputs(messages.size());
  std::ranges::transform(messages, inputs.begin(), [](ByteView message) { return message.data(); });
  std::uint8_t* const output = buffer.data();
  const auto make = [&] { return impl_->code->stripe.recovery(helpers(), {&impl_->lost, 1}); };
  impl_->kept_rebuilder.get(make).apply(inputs, {&output, 1}, buffer.size());
}

// The scheme is stored, and not only the question, so that a later release may choose another.
Bytes TracePlan::serialize() const {
  WireWriter out(trace_plan_magic);
  out.u32(impl_->code->n);
  out.u32(impl_->code->k);
  out.u8(static_cast<unsigned>(impl_->code->generator));
  out.u8(impl_->code->field.width());
  out.u16(lost());
  out.u32(helpers().size());
  for (const unsigned helper : helpers()) out.u16(helper);
  out.u8(bits());
  if (impl_->traces) {
    const TraceScheme& scheme = impl_->traces->scheme;
    out.bytes(scheme.basis);
    for (const ByteView polynomial : scheme.polynomials) out.bytes(polynomial.first(scheme.order + 1));
  }
  return out.seal();
}

TracePlan TracePlan::deserialize(ByteView bytes) {
  WireReader in(bytes, trace_plan_magic, "trace plan");
  const unsigned n = in.u32();
  const unsigned k = in.u32();
  const auto generator = static_cast<Generator>(in.u8());
  const unsigned width = in.u8();
  std::shared_ptr<const ReedSolomon::ClosedForm> code;
  try {
    code = ReedSolomon(n, k, generator, width).form_;
  } catch (const Error& error) {
    refuse("bad trace plan: ", error.what());
  }

  const unsigned lost = in.u16();
  in.require(lost < n, "its lost buffer is not in its code");
  std::vector<unsigned> helpers(in.count(2));
  for (std::size_t i = 0; i < helpers.size(); ++i) {
    helpers[i] = in.u16();
    in.require(helpers[i] < n && helpers[i] != lost, "a helper is lost or is not in its code");
    in.require(i == 0 || helpers[i - 1] < helpers[i], "its helpers do not rise");
  }
  const unsigned bits = in.u8();
  in.require(bits >= 1 && bits <= 8, "a helper sends no bits, or more than a byte has");
  std::optional<TraceScheme> scheme;
  if (bits == 8) {
    in.require(helpers.size() == k, "a plain repair does not have k helpers");
  } else {
    const unsigned infinity = code->stripe.infinity();
    in.require(width == 8, "it takes traces outside GF(2^8)");
    in.require(!std::ranges::binary_search(helpers, infinity), "Jerasure's last buffer cannot send traces");
    scheme = read_scheme(in, bits, TraceScheme::order_for(helpers.size(), k, lost == infinity));
  }
  in.finish();
  return TracePlan(
      std::make_shared<const Impl>(std::move(code), lost, std::move(helpers), std::move(scheme)));
}

}  // namespace regrow
