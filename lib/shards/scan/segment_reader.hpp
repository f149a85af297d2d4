#pragma once

#include "repair/model/inventory.hpp"
#include "shards/format/packet_checker.hpp"
#include "shards/scan/loss.hpp"
#include "shards/scan/node_reader.hpp"

namespace regrow {

/// Reads the packets that all nodes hold of one segment at a time, and checks them by their
/// fingerprints. Packets go by their number in the code. Each thread has its own.
class SegmentReader {
 public:
  /// How a packet came to be known.
  enum class Provenance : std::uint8_t {
    stored,     ///< In its own place, or in a differing copy of another that takes this lost place.
    corrected,  ///< Its record's head is intact, and the errors after it were located.
    inferred,   ///< Nothing says what its place held: it is padding, or its coefficients were guessed.
  };

  /// Borrows a reader for every node.
  explicit SegmentReader(std::span<const NodeReader> nodes);

  /// Turns to a segment, for reading a few packets from where they belong. They will be checked by the table
  /// in this node's unit; false if that table is lost.
  bool start(std::uint64_t segment, unsigned node, unsigned unit);
  /// Turns to a segment, and does all that can be done: it chooses among the tables, reads every packet
  /// wherever it lies, corrects the damaged ones that the others allow, and adopts differing copies.
  void read_all(std::uint64_t segment);

  /// Reads a packet, unless that has been done. lost_id if it is damaged or gone. Only read_all() holds
  /// packets against the table, so submit() what is decoded from this.
  PacketId read(unsigned packet, Search search = Search::no);
  /// What read() would say, if that takes no reading.
  std::optional<PacketId> known(unsigned packet) const { return packets_[packet].packet_id; }
  /// A packet that has been read, as the solver takes it. Valid until that packet is read again.
  Held held(unsigned packet);
  const Record& record(unsigned packet) const { return packets_[packet].record; }
  Provenance provenance(unsigned packet) const { return packets_[packet].provenance; }
  /// Of the packets that have been read.
  Inventory inventory();
  /// Makes `inventory` say of one packet what has been read.
  void add_to(Inventory& inventory, unsigned packet);
  /// Queues a check that `bytes` are that source packet. confirm() gives the result.
  void submit(unsigned source, ByteView bytes);
  /// Whether all that was submitted since the last call has the right fingerprint, as far as can be told.
  bool confirm() { return checker_.find_wrong().empty(); }

 private:
  struct ReadPacket {
    std::optional<PacketId> packet_id;  // Nothing until it is read.
    Provenance provenance = Provenance::stored;
    Record record;
    std::vector<Element> unpacked;  // What held() points to.
    Bytes assumed_coefficients;     // What `record` points to, if it was not read with its own.
  };
  /// A damaged packet whose coefficients are known or guessed.
  struct Suspect {
    unsigned packet;
    std::span<std::uint8_t> payload;
    std::optional<std::uint64_t> checksum;  // From its head.
    std::vector<Bytes> guesses{};           // If that is lost: its likely coefficients, the best first.
  };

  const NodeReader& node_of(unsigned packet) const { return nodes_[packet / code_.packets()]; }
  void turn_to(std::uint64_t segment);
  bool can_check() const { return has_table_ || geometry_.is_lean(); }
  bool matches(unsigned packet, ByteView payload, ByteView coefficients, const Record& table) {
    return checker_.matches(payload, {segment_, place_of(code_, packet), coefficients, table.payload.bytes});
  }
  bool matches(unsigned packet, const Record& table) {
    return matches(packet, record(packet).payload.bytes, record(packet).coefficients.bytes, table);
  }
  void choose_table();
  void assume(unsigned packet, ByteView coefficients);
  void accept(unsigned packet, ByteView payload, Provenance provenance);
  void infer_padding(unsigned packet);
  void adopt_copies();
  // These are in suspects.cpp.
  std::vector<Bytes> likely_coefficients(unsigned packet) const;
  std::optional<Suspect> read_suspect(unsigned packet);
  void correct(std::vector<Suspect>& suspects);
  void correct_with_guesses(std::vector<Suspect>& suspects);

  std::span<const NodeReader> nodes_;
  const Code& code_ = nodes_[0].file().code;
  const Geometry& geometry_ = nodes_[0].file().geometry;
  PacketChecker checker_;
  std::uint64_t segment_ = 0;
  Record table_;
  bool has_table_ = false;
  std::vector<ReadPacket> packets_;
};

}  // namespace regrow
