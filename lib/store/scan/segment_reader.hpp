#pragma once

#include "store/format/fingerprint.hpp"
#include "store/scan/node_reader.hpp"

namespace regrow {

/// Reads the packets that all nodes hold of one segment at a time, and checks them against one table of
/// fingerprints. Packets go by their number in the code. Each thread has its own.
class SegmentReader {
 public:
  /// How a packet came to be known.
  enum class Provenance : std::uint8_t {
    stored,
    corrected,  ///< Its record's head is intact, and the errors after it were located.
    inferred,   ///< Nothing says what its place held, so it is the original.
  };

  /// Borrows a reader for every node.
  explicit SegmentReader(std::span<const NodeReader> nodes);

  /// Turns to a segment, for reading a few packets from where they belong. False if that table is lost.
  bool start(std::uint64_t segment, unsigned node, unsigned unit);
  /// Turns to a segment, and does all that can be done: it chooses among the tables, reads every packet in
  /// `slots` wherever it lies, and corrects the damaged ones that the others allow.
  void read_all(std::uint64_t segment, const std::vector<unsigned>& slots);

  /// Reads a packet, unless that has been done. lost_id if it is damaged or gone. Only read_all() holds
  /// packets against the table, so submit() what is decoded from this.
  PacketId read(unsigned packet);
  const Record& record(unsigned packet) const { return packets_[packet].record; }
  Provenance provenance(unsigned packet) const { return packets_[packet].provenance; }
  /// Of the packets that have been read.
  Inventory inventory() const;
  /// Says that these bytes are that source packet.
  void submit(unsigned source, ByteView bytes);
  /// Whether the table, if there is one, agrees with all that was submitted since the last call.
  bool confirm();

 private:
  struct ReadPacket {
    std::optional<PacketId> packet_id;  // Nothing until it is read.
    Provenance provenance = Provenance::stored;
    Record record;
  };
  /// A damaged packet whose coefficients are known or guessed.
  struct Suspect {
    unsigned packet;
    std::span<std::uint8_t> payload;
    std::optional<std::uint64_t> checksum;  // From its head.
    bool guessed;
  };

  const NodeReader& node_of(unsigned packet) const { return nodes_[packet / code_.packets()]; }
  bool matches(const Record& record, const Record& table);
  void choose_table();
  void assume_original(unsigned packet);
  void accept(unsigned packet, ByteView payload, Provenance provenance);
  void infer_padding(unsigned packet);
  std::optional<Suspect> read_suspect(unsigned packet);
  void correct(std::vector<Suspect>& suspects);

  std::span<const NodeReader> nodes_;
  const Code& code_;
  const Geometry& geometry_;
  Fingerprinter fingerprinter_;
  std::uint64_t segment_ = 0;
  Record table_;
  bool has_table_ = false;
  std::vector<ReadPacket> packets_;
  std::vector<Fingerprint> submitted_;  // What the table says that they should have.
};

}  // namespace regrow
