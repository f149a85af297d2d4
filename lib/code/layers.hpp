#pragma once

#include <regrow/matrix.hpp>
#include <vector>

namespace regrow {

/// The shape of one block of the layered layout, which is LESS (FAST 2026). Each of n nodes holds m = n - k
/// packets, and slot s of node i is packet i * m + s. The nodes fall into m + 1 groups. Layer z is all of
/// group z and one packet of every other node, and is a Reed-Solomon code with m checks.
class Layers {
 public:
  Layers(unsigned n, unsigned k) : n_(n), m_(n - k) {}

  unsigned nodes() const { return n_; }
  unsigned slots() const { return m_; }
  /// The checks of the last layer are the sum of the others'.
  unsigned count() const { return m_ + 1; }
  bool holds(unsigned layer, unsigned node, unsigned slot) const;
  std::vector<unsigned> packets_of(unsigned layer) const;

  /// The Reed-Solomon point of each packet. Stored data depends on every one.
  std::vector<Element> points(Field field, Element constant) const;
  /// A row for each packet, and a column for each check of the layers but the last.
  Matrix checks(Field field, Element constant) const;

 private:
  struct Membership {
    unsigned group;
    unsigned member;
  };
  Membership membership(unsigned node) const;

  unsigned n_;
  unsigned m_;
};

/// Some packets of a block, as `mix` times all n * m of them.
struct EncodingStage {
  std::vector<unsigned> outputs;
  Matrix mix;
};

/// The parity packets of a block, from its source packets.
Matrix layered_parity(const Layers& layers, Field field, Element constant);

/// The same packets in fewer products: a layer at a time, each from the source and from earlier stages.
std::vector<EncodingStage> encoding_stages(const Layers& layers, Field field, Element constant);

}  // namespace regrow
