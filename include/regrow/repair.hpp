#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>
#include <regrow/types.hpp>
#include <span>
#include <vector>

namespace regrow {

/// Where a packet is kept.
struct Place {
  unsigned node = 0;
  unsigned slot = 0;
  bool operator==(const Place&) const = default;
};

/// The coefficients of every packet that the nodes hold of one segment. A searched repair changes them, so
/// keep them with the packets. A plain value: threads may share a const one.
class REGROW_API Inventory {
 public:
  /// As freshly encoded, with nothing lost.
  explicit Inventory(Code code);

  const Code& code() const noexcept { return code_; }
  /// Empty for a lost packet. Valid until the inventory changes.
  std::span<const Element> coefficients(unsigned node, unsigned slot) const;
  bool is_lost(unsigned node, unsigned slot) const;
  /// Whether the packet is there, and as it was encoded.
  bool is_original(unsigned node, unsigned slot) const;
  void set(unsigned node, unsigned slot, std::span<const Element> coefficients);
  void lose(unsigned node, unsigned slot);
  void lose_node(unsigned node);

  /// The segment can be decoded and repaired if this is the code's source_packets().
  unsigned rank() const;
  /// Surviving packets that a repair must replace, because they leave some nodes with too low a rank. There
  /// are none unless packets of different ages were mixed, as by restoring one node from a backup.
  std::vector<Place> weak_packets() const;

 private:
  std::size_t index(unsigned node, unsigned slot) const;

  Code code_;
  std::vector<std::vector<Element>> changed_;  // By packet; empty where original or lost.
  std::vector<bool> lost_;
};

}  // namespace regrow
