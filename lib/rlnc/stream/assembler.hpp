#pragma once

#include <optional>

#include "rlnc/stream/sliding_system.hpp"

namespace regrow::rlnc {

/// Turns the packets of one stream into datagrams and gaps, so that each symbol ends up in exactly one.
///
/// Nothing in a symbol says that a frame starts there, and the middle of a datagram may look like a head. So
/// a recovered frame is read only where the stream starts, or where the frame before it is known to end.
class Assembler {
 public:
  /// How a source packet compares with what has been given.
  enum class Fit { fresh, repeat, contradiction };

  /// The most packets that may be added between two calls of clear_results().
  static constexpr std::size_t packets_at_once = 2;

  explicit Assembler(const StreamOptions& options);

  /// Forgets the stream, and holds the history before the first symbol of this packet.
  void start(std::uint32_t number);
  /// It holds the positions [begin(), end()).
  Position begin() const { return system_.begin(); }
  Position end() const { return system_.end(); }
  /// No packet has told of a symbol before this.
  Position oldest_heard() const { return oldest_heard_; }
  Position first_missing() const;

  /// In these, `first` is the packet's position, which is not before begin().
  Fit fit(Position first, const StreamPacket& source);
  /// Takes a fresh source packet, but leaves giving its own datagram to give().
  void add_source(Position first, const StreamPacket& source);
  void add_repair(Position first, const StreamPacket& repair);
  void give(const StreamPacket& source);
  /// Gives the datagrams that are now recovered. Returns false, and drops all that is not given yet, if one
  /// is no frame, for then some packet was damaged.
  bool give_recovered();

  void drop_equations_before(Position position) { system_.drop_equations_before(position); }
  /// Gives up all that is missing.
  void flush() { slide(end(), end()); }

  void clear_results();
  std::span<const Datagram> datagrams() const { return datagrams_; }
  std::span<const Gap> gaps() const { return gaps_; }

 private:
  // The marks of a position.
  static constexpr std::uint8_t given = 1;
  static constexpr std::uint8_t sure_start = 2;    // A datagram that was given starts or ends here.
  static constexpr std::uint8_t stated_start = 4;  // A recovered head says that its frame ends here.

  std::uint8_t& marks(Position position) {
    return marks_[static_cast<std::size_t>(position) & (marks_.size() - 1)];
  }
  bool starts_frame(Position position);
  void hear_of(Position first);
  void reach(Position last);
  void slide(Position begin, Position end);
  void report_gap(Position first, Position last);
  void read_frame(Position first, std::size_t bytes, std::uint8_t* to) const;
  bool try_frame(Position first);
  void drop_recovered();

  StreamOptions options_;
  Position history_;
  bool frames_are_symbols_;
  SlidingSystem system_;
  Bytes marks_;                     // A ring that is longer than the history, so that end() has marks too.
  std::optional<Position> origin_;  // Where the stream starts, if that was within reach.
  Position oldest_heard_ = 0;
  Bytes coefficients_;
  Bytes scratch_symbol_;

  std::vector<Datagram> datagrams_;
  std::vector<Gap> gaps_;
  Buffer frame_storage_;
  std::uint8_t* frames_;  // Of the recovered datagrams, each in one piece.
  std::size_t frame_bytes_ = 0;
};

}  // namespace regrow::rlnc
