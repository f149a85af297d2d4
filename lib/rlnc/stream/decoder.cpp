// Judges where each packet stands. It is within the history, or stale, or so far ahead that taking it would
// give up all that is held. One packet is never enough for that, as it may be a stray.
#include <algorithm>
#include <limits>

#include "rlnc/stream/assembler.hpp"
#include "rlnc/stream/kept_packet.hpp"
#include "rlnc/stream/restart_watch.hpp"

namespace regrow::rlnc {
namespace {

/// A jump of more symbols than this is taken for another stream, and not for a time of loss.
constexpr Position max_outage = 1 << 16;

constexpr std::string_view repeated = "the packet repeats an earlier one";
constexpr std::string_view too_old = "the packet is stale: it starts before the decoder's history";
constexpr std::string_view too_far = "the packet's number is far from the stream's";
constexpr std::string_view contradicts =
    "the packet contradicts an earlier one; its sender may have restarted";

}  // namespace

struct StreamDecoder::Impl {
  using Misfit = RestartWatch::Misfit;

  explicit Impl(const StreamOptions& given)
      : options(completed(given)), assembler(options), early(options), misfit(options) {}

  Position first_of(const StreamPacket& packet) const { return position_of(packet.number, assembler.end()); }
  Position last_of(const StreamPacket& packet) const {
    return first_of(packet) + static_cast<Position>(packet.symbols);
  }
  bool is_early(const StreamPacket& packet) const {
    return first_of(packet) > assembler.end() &&
           last_of(packet) - assembler.end() > static_cast<Position>(options.history);
  }

  std::span<const Datagram> receive(std::string_view fault, const StreamPacket& packet) {
    assembler.clear_results();
    refusal = fault;
    if (!fault.empty()) return {};
    if (!has_started) start(packet.number);
    const Position first = first_of(packet);
    if (abandoned.may_have_sent(packet, assembler.end())) {
      refusal = "the packet may be from before its sender restarted";
    } else if (first - assembler.end() > max_outage) {
      refuse_misfit(packet, Misfit::foreign, too_far);
    } else if (first < assembler.begin()) {
      refuse_stale(packet);
    } else if (is_early(packet)) {
      leap(packet);
    } else if (take_or_refuse(packet)) {
      if (early.is_there()) catch_up();
    } else if (refusal == contradicts) {
      refuse_contradiction(packet);
    }
    return assembler.datagrams();
  }

  void start(std::uint32_t number) {
    has_started = true;
    assembler.start(number);
    watch.reset();
    early.drop();
    misfit.drop();
    trusted_from = std::numeric_limits<Position>::min();
  }

  /// For a packet that is not stale, and is fresh if it is a source packet.
  void take(const StreamPacket& packet, bool was_given = false) {
    const Position first = first_of(packet);
    if (packet.is_source) {
      if (first >= trusted_from) watch.end_run();
      watch.remember(first, packet);
      abandoned.fade();
      assembler.add_source(first, packet);
      if (!was_given) assembler.give(packet);
    } else if (first < trusted_from) {
      refusal = "the repair packet's window holds symbols on which two senders disagree";
      return;
    } else {
      assembler.add_repair(first, packet);
    }
    if (!assembler.give_recovered() && !packet.is_source) {
      refusal = "a recovered datagram has a length that cannot be, so some packet was damaged or foreign";
    }
  }

  std::string_view why_unfit(const StreamPacket& packet) {
    const Position first = first_of(packet);
    if (first < assembler.begin()) return too_old;
    const Assembler::Fit fit = packet.is_source ? assembler.fit(first, packet) : Assembler::Fit::fresh;
    if (fit == Assembler::Fit::fresh) return "";
    return fit == Assembler::Fit::repeat ? repeated : contradicts;
  }

  /// Whether the packet was taken.
  bool take_or_refuse(const StreamPacket& packet) {
    refusal = why_unfit(packet);
    if (!refusal.empty()) return false;
    take(packet);
    return true;
  }

  void take_early() {
    early.drop();
    if (why_unfit(early.packet()).empty()) take(early.packet(), true);
  }

  /// An early packet's own datagram is given at once, but the history moves on only with a second packet.
  void leap(const StreamPacket& packet) {
    if (!early.is_there()) {
      early.keep(packet);
      early_age = 0;
      if (packet.is_source) assembler.give(packet);
      return;
    }
    const StreamPacket& other = early.packet();
    if (packet.is_source == other.is_source && packet.number == other.number && packet.key == other.key) {
      refusal = repeated;
    } else if (last_of(packet) < last_of(other)) {
      take(packet);
      take_early();
    } else {
      take_early();
      take_or_refuse(packet);
    }
  }

  /// An early packet that the stream soon comes near had overtaken the others. If not, it was a stray.
  void catch_up() {
    if (!is_early(early.packet())) return take_early();
    if (++early_age > options.history) early.drop();
  }

  void refuse_stale(const StreamPacket& packet) {
    const Position first = first_of(packet);
    const Misfit known = packet.is_source ? watch.compare_with_opening(first, packet) : Misfit::stale;
    if (known == Misfit::foreign) return refuse_contradiction(packet);
    const Position before_all = assembler.oldest_heard() - first;
    if (before_all > max_outage) return refuse_misfit(packet, Misfit::foreign, too_far);
    refuse_misfit(packet, before_all > 0 ? Misfit::unheard : known, too_old);
  }

  /// Two senders use these numbers, and an equation in the symbols of both would give wrong bytes. The other
  /// sender's next repair packets may reach a window further.
  void refuse_contradiction(const StreamPacket& source) {
    const Position disputed_end = last_of(source) + static_cast<Position>(options.window);
    trusted_from = std::max(trusted_from, std::min(disputed_end, assembler.end()));
    assembler.drop_equations_before(trusted_from);
    refuse_misfit(source, Misfit::foreign, contradicts);
  }

  void refuse_misfit(const StreamPacket& packet, Misfit why, std::string_view words) {
    if (packet.is_source && watch.proves_restart(packet, why)) return follow_restart(packet);
    refusal = words;
    if (!packet.is_source) return;
    misfit.drop();
    if (why == Misfit::foreign) misfit.keep(packet);
  }

  /// The new stream starts where the run did, so the packets that were refused count as missing.
  void follow_restart(const StreamPacket& source) {
    const bool has_kept = misfit.is_there();
    abandoned = AbandonedStream(options, assembler.end());
    assembler.flush();
    ++restarts;
    start(watch.run_start());
    if (has_kept) take_or_refuse(misfit.packet());
    take_or_refuse(source);
  }

  StreamOptions options;
  Assembler assembler;
  RestartWatch watch;
  AbandonedStream abandoned;
  KeptPacket early;
  std::size_t early_age = 0;  // The packets taken since it came.
  KeptPacket misfit;          // The latest foreign source packet, which may be a restarted sender's first.
  Position trusted_from = 0;
  bool has_started = false;
  std::uint64_t restarts = 0;
  std::string_view refusal = "";
};

StreamDecoder::StreamDecoder(const StreamOptions& options) : impl_(std::make_unique<Impl>(options)) {}
StreamDecoder::StreamDecoder(StreamDecoder&& other) noexcept = default;
StreamDecoder& StreamDecoder::operator=(StreamDecoder&& other) noexcept = default;
StreamDecoder::~StreamDecoder() = default;

std::span<const Datagram> StreamDecoder::source(ByteView packet, std::uint8_t flow) {
  StreamPacket parsed = {.flow = flow};
  const std::string_view fault = parse_source(packet, impl_->options, parsed);
  return impl_->receive(fault, parsed);
}

std::span<const Datagram> StreamDecoder::repair(ByteView packet) {
  StreamPacket parsed;
  const std::string_view fault = parse_repair(packet, impl_->options, parsed);
  return impl_->receive(fault, parsed);
}

void StreamDecoder::flush() {
  Impl& self = *impl_;
  self.assembler.clear_results();
  // An early datagram has been given, so it must not be counted as lost later.
  if (self.early.is_there() && self.early.packet().is_source) self.take_early();
  if (self.has_started) self.assembler.flush();
}

void StreamDecoder::reset() noexcept {
  impl_->assembler.clear_results();
  impl_->has_started = false;
  impl_->early.drop();
  impl_->abandoned = {};
  impl_->refusal = "";
}

std::span<const Gap> StreamDecoder::lost() const noexcept { return impl_->assembler.gaps(); }
std::string_view StreamDecoder::refusal() const noexcept { return impl_->refusal; }
std::uint64_t StreamDecoder::restarts() const noexcept { return impl_->restarts; }

std::uint32_t StreamDecoder::acknowledgement() const noexcept {
  if (!impl_->has_started) return impl_->options.first_symbol;
  return static_cast<std::uint32_t>(impl_->assembler.first_missing());
}

}  // namespace regrow::rlnc
