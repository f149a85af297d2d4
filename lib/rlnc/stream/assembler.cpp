#include "rlnc/stream/assembler.hpp"

#include <algorithm>

namespace regrow::rlnc {

Assembler::Assembler(const StreamOptions& options)
    : options_(options),
      history_(static_cast<Position>(options.history)),
      frames_are_symbols_(frame_symbols(options.max_datagram, options.symbol_size) == 1),
      system_(options),
      marks_(std::bit_ceil(options.history + 1)),
      coefficients_(options.window),
      scratch_symbol_(options.symbol_size),
      frames_(frame_storage_.reserve(packets_at_once * options.history * options.symbol_size)) {
  datagrams_.reserve(packets_at_once * (options.history + 1));
  gaps_.reserve((packets_at_once + 1) * (options.history + 1));
}

void Assembler::start(std::uint32_t number) {
  const Position first = number;
  system_.restart(first - history_, first);
  std::ranges::fill(marks_, 0);
  const Position origin = position_of(options_.first_symbol, first);
  origin_ = origin >= begin() && origin <= first ? std::optional(origin) : std::nullopt;
  oldest_heard_ = origin_.value_or(first);
}

void Assembler::clear_results() {
  datagrams_.clear();
  gaps_.clear();
  frame_bytes_ = 0;
}

Position Assembler::first_missing() const {
  Position position = std::max(begin(), oldest_heard_);
  while (position < end() && system_.is_known(position)) ++position;
  return position;
}

void Assembler::hear_of(Position first) {
  if (first >= oldest_heard_) return;
  oldest_heard_ = first;
  origin_.reset();  // The numbers did not start there, but wrapped.
}

void Assembler::reach(Position last) {
  if (last > end()) slide(std::max(begin(), last - history_), last);
}

void Assembler::slide(Position new_begin, Position new_end) {
  const Position held_end = std::min(new_begin, end());
  for (Position position = std::max(begin(), oldest_heard_); position < held_end; ++position) {
    if ((marks(position) & given) == 0) report_gap(position, position + 1);
  }
  if (new_begin > end()) report_gap(end(), new_begin);
  for (Position position = std::max(end() + 1, new_begin); position <= new_end; ++position)
    marks(position) = 0;
  system_.slide(new_begin, new_end);
}

void Assembler::report_gap(Position first, Position last) {
  const Gap gap = {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(last - first)};
  if (!gaps_.empty() && gaps_.back().first_symbol + gaps_.back().symbols == gap.first_symbol) {
    gaps_.back().symbols += gap.symbols;
  } else {
    gaps_.push_back(gap);
  }
}

Assembler::Fit Assembler::fit(Position first, const StreamPacket& source) {
  const Position last = first + static_cast<Position>(source.symbols);
  std::size_t given_symbols = 0;
  bool recovery_was_wrong = false;
  for (Position position = first; position < std::min(last, end()); ++position) {
    if (!system_.is_known(position)) continue;
    write_frame_symbol(source, position - first, scratch_symbol_);
    const bool differs = !std::ranges::equal(scratch_symbol_, system_.symbol(position));
    const bool was_given = (marks(position) & given) != 0;
    if (differs && was_given) return Fit::contradiction;
    recovery_was_wrong |= differs;
    given_symbols += was_given ? 1 : 0;
  }
  if (given_symbols != 0) return given_symbols == source.symbols ? Fit::repeat : Fit::contradiction;
  if (recovery_was_wrong) drop_recovered();
  return Fit::fresh;
}

void Assembler::add_source(Position first, const StreamPacket& source) {
  hear_of(first);
  // A symbol at a time, as a datagram may be longer than the history.
  Position position = first;
  for (std::size_t index = 0; index < source.symbols; ++index, ++position) {
    reach(position + 1);
    system_.add_symbol(position, source, index);
    marks(position) = index == 0 ? given | sure_start : given;
  }
  marks(position) |= sure_start;
}

void Assembler::give(const StreamPacket& source) {
  datagrams_.push_back({source.body, source.number, static_cast<std::uint32_t>(source.symbols), source.flow});
}

void Assembler::add_repair(Position first, const StreamPacket& repair) {
  const Position last = first + static_cast<Position>(repair.symbols);
  hear_of(first);
  reach(last);
  const std::span<std::uint8_t> row(coefficients_.data(), repair.symbols);
  std::uint16_t key = repair.key;
  for (ByteView rest = repair.body; !rest.empty() && !system_.knows_all(first, last);
       rest = rest.subspan(options_.symbol_size)) {
    draw_window_coefficients(key++, repair.density, options_.field, row);
    system_.add_equation(first, row, rest.data());
  }
}

bool Assembler::starts_frame(Position position) {
  return frames_are_symbols_ || position == origin_ || (marks(position) & (sure_start | stated_start)) != 0;
}

void Assembler::read_frame(Position first, std::size_t bytes, std::uint8_t* to) const {
  for (Position position = first; bytes != 0; ++position) {
    const std::size_t part = std::min(bytes, options_.symbol_size);
    to = std::copy_n(system_.symbol(position).data(), part, to);
    bytes -= part;
  }
}

// Gives the datagram that starts here, if all of it is known. Returns false if it cannot be one.
bool Assembler::try_frame(Position first) {
  const Position head_end = first + static_cast<Position>(frame_symbols(0, options_.symbol_size));
  if (head_end > end() || !system_.knows_all(first, head_end)) return true;
  std::uint8_t head[frame_head_bytes] = {};
  read_frame(first, sizeof head, head);
  const std::size_t length = std::size_t{head[1]} << 8 | head[2];
  if (length > options_.max_datagram) return false;
  const std::size_t symbols = frame_symbols(length, options_.symbol_size);
  const Position last = first + static_cast<Position>(symbols);
  for (Position position = first + 1; position < last && position <= end(); ++position) {
    if (marks(position) != 0) return false;
  }
  if (last > end()) return true;
  marks(last) |= stated_start;
  if (!system_.knows_all(first, last)) return true;

  const std::span<std::uint8_t> frame(frames_ + frame_bytes_, symbols * options_.symbol_size);
  read_frame(first, frame.size(), frame.data());
  const ByteView padding = frame.subspan(frame_head_bytes + length);
  if (std::count(padding.begin(), padding.end(), 0) != std::ssize(padding)) return false;
  frame_bytes_ += frame.size();
  for (Position position = first; position < last; ++position) marks(position) |= given;
  marks(first) |= sure_start;
  marks(last) |= sure_start;
  datagrams_.push_back({frame.subspan(frame_head_bytes, length), static_cast<std::uint32_t>(first),
                        static_cast<std::uint32_t>(symbols), head[0], true});
  return true;
}

bool Assembler::give_recovered() {
  std::vector<Position>& waiting = system_.solved();
  if (waiting.empty()) return true;
  // Oldest first, as each frame tells where the next one starts.
  if (!std::ranges::is_sorted(waiting)) std::ranges::sort(waiting);
  const auto is_given = [&](Position position) { return (marks(position) & given) != 0; };
  for (const Position position : waiting) {
    if (is_given(position) || !starts_frame(position) || try_frame(position)) continue;
    drop_recovered();
    return false;
  }
  std::erase_if(waiting, is_given);
  return true;
}

// Nothing tells which packet was wrong, and any equation may have been mixed with it.
void Assembler::drop_recovered() {
  for (const Position position : system_.solved()) {
    if ((marks(position) & given) == 0) system_.forget(position);
  }
  system_.solved().clear();
  system_.drop_equations_before(end());
  for (std::uint8_t& mark : marks_) mark &= given | sure_start;
}

}  // namespace regrow::rlnc
