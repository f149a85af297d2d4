#include "repair/model/inventory.hpp"

#include <algorithm>
#include <array>
#include <regrow/transform.hpp>

#include "base/arguments.hpp"
#include "base/cancellation.hpp"
#include "base/lists.hpp"
#include "code/code_wire.hpp"
#include "field/elements.hpp"
#include "repair/model/block.hpp"
#include "repair/model/weak_packets.hpp"

namespace regrow {
namespace {

constexpr std::string_view report_magic = "RGRWSREP";

enum class Reported { lost, original, changed };

// The factor of one source packet in each packet of a node, and zero in a lost one.
std::vector<Element> factors_of(const Inventory& inventory, unsigned node, unsigned source_packet) {
  const Code& code = inventory.code();
  std::vector<Element> factors(code.packets());
  if (code.depth() > 1) {
    // Encoding one word spares the matrix of a deep code. Words are little-endian, as elements are.
    const std::array<Element, 2> words{0, 1};
    std::vector<const std::uint8_t*> source(code.source_packets(),
                                            reinterpret_cast<const std::uint8_t*>(&words[0]));
    source[source_packet] = reinterpret_cast<const std::uint8_t*>(&words[1]);
    std::vector<std::uint8_t*> stored(factors.size());
    for (std::size_t slot = 0; slot < stored.size(); ++slot) {
      stored[slot] = reinterpret_cast<std::uint8_t*>(&factors[slot]);
    }
    code.encode_node(node, source, stored, code.field().word_bytes());
  }
  for (unsigned slot = 0; slot < factors.size(); ++slot) {
    if (inventory.is_lost(node, slot)) {
      factors[slot] = 0;
    } else if (code.depth() == 1) {
      factors[slot] = inventory.coefficients(node, slot)[source_packet];
    }
  }
  return factors;
}

}  // namespace

Inventory::Inventory(Code code)
    : code_(std::move(code)), changed_(code_.n() * code_.packets()), lost_(changed_.size()) {}

std::size_t Inventory::index(unsigned node, unsigned slot) const {
  require_index("node", node, code_.n());
  require_index("slot", slot, code_.packets());
  return node * code_.packets() + slot;
}

bool Inventory::is_lost(unsigned node, unsigned slot) const { return lost_[index(node, slot)]; }

bool Inventory::is_original(unsigned node, unsigned slot) const {
  const std::size_t packet = index(node, slot);
  return !lost_[packet] && changed_[packet].empty();
}

std::span<const Element> Inventory::coefficients(unsigned node, unsigned slot) const {
  return is_original(node, slot) ? code_.coefficients(node, slot) : changed_[index(node, slot)];
}

void Inventory::set(unsigned node, unsigned slot, std::span<const Element> coefficients) {
  const std::size_t packet = index(node, slot);
  require_count("coefficients", code_.source_packets(), coefficients.size());
  require_elements(code_.field(), coefficients);
  const bool original = std::ranges::equal(coefficients, code_.coefficients(node, slot));
  if (!original && code_.depth() > 1) {
    refuse("a code of depth ", code_.depth(), " holds only original packets, and these coefficients are not ",
           "those of slot ", slot, " of node ", node);
  }
  changed_[packet] =
      original ? std::vector<Element>() : std::vector(coefficients.begin(), coefficients.end());
  lost_[packet] = false;
}

void Inventory::restore(unsigned node, unsigned slot) {
  const std::size_t packet = index(node, slot);
  changed_[packet].clear();
  lost_[packet] = false;
}

void Inventory::lose(unsigned node, unsigned slot) {
  const std::size_t packet = index(node, slot);
  changed_[packet].clear();
  lost_[packet] = true;
}

void Inventory::lose_node(unsigned node) {
  for (unsigned slot = 0; slot < code_.packets(); ++slot) lose(node, slot);
}

unsigned Inventory::rank() const {
  std::vector<Held> originals = held_packets(*this);
  std::vector<bool> has_changed(code_.packets());
  for (const Held& held : originals) {
    if (!held.coefficients.empty()) has_changed[held.packet % code_.packets()] = true;
  }
  unsigned rank = 0;
  if (contains(has_changed, true)) {
    // Slots that changed packets tie together need an elimination, and are left out of the count below.
    for (const Slots& slots : independent_slots(*this)) {
      if (std::ranges::none_of(slots, [&](unsigned slot) { return has_changed[slot]; })) continue;
      rank += Block(*this, slots).rank();
      for (const unsigned slot : slots) has_changed[slot] = true;
    }
    std::erase_if(originals, [&](const Held& held) { return has_changed[held.packet % code_.packets()]; });
  }
  return rank + rank_of_originals(code_, originals);
}

std::vector<Place> Inventory::weak_packets() const { return find_weak_packets(*this); }

std::vector<Place> Inventory::weak_packets(const RunOptions& run) const {
  return cancellably(run.progress, [&] { return weak_packets(); });
}

Bytes Inventory::node_report(unsigned node) const {
  WireWriter out(report_magic);
  write_code(out, code_);
  out.u16(node);
  for (unsigned slot = 0; slot < code_.packets(); ++slot) {
    const Reported state = is_lost(node, slot)       ? Reported::lost
                           : is_original(node, slot) ? Reported::original
                                                     : Reported::changed;
    out.u8(static_cast<unsigned>(state));
    write_elements(out, code_.field(), changed_[index(node, slot)]);
  }
  return out.seal();
}

Inventory Inventory::from_reports(std::span<const Bytes> reports) {
  const auto open = [](const Bytes& report) { return WireReader(report, report_magic, "segment report"); };
  if (reports.empty()) refuse("an inventory needs at least one report");
  WireReader first = open(reports.front());
  Inventory inventory(read_code(first));
  const Code& code = inventory.code();

  std::vector<bool> reported(code.n());
  for (const Bytes& report : reports) {
    WireReader in = open(report);
    in.require(read_code(in) == code, "its code is not that of the first report");
    const unsigned node = in.u16();
    require_index("node", node, code.n());
    if (reported[node]) refuse("there are two reports of node ", node);
    reported[node] = true;
    for (unsigned slot = 0; slot < code.packets(); ++slot) {
      const auto state = static_cast<Reported>(in.u8());
      in.require(state <= Reported::changed, "a packet's state is unknown");
      if (state == Reported::lost) inventory.lose(node, slot);
      if (state == Reported::changed) {
        inventory.set(node, slot, read_matrix(in, code.field(), 1, code.source_packets()).row(0));
      }
    }
    in.finish();
  }
  for (unsigned node = 0; node < code.n(); ++node) {
    if (!reported[node]) inventory.lose_node(node);
  }
  return inventory;
}

std::vector<Held> held_packets(const Inventory& inventory) {
  const Code& code = inventory.code();
  const unsigned slots = code.packets();
  std::vector<Held> originals;
  std::vector<Held> changed;
  std::vector<unsigned> counts(code.n());
  originals.reserve(std::size_t{code.n()} * slots);
  for (unsigned node = 0; node < counts.size(); ++node) {
    for (unsigned slot = 0; slot < slots; ++slot) {
      if (inventory.is_original(node, slot)) {
        originals.push_back({node * slots + slot});
        ++counts[node];
      } else if (!inventory.is_lost(node, slot)) {
        changed.push_back({node * slots + slot, inventory.coefficients(node, slot)});
      }
    }
  }
  const auto shortfall = [&](const Held& held) { return slots - counts[held.packet / slots]; };
  if (!std::ranges::is_sorted(originals, {}, shortfall)) std::ranges::stable_sort(originals, {}, shortfall);
  originals.insert(originals.end(), changed.begin(), changed.end());
  return originals;
}

RisingReads rising_reads(const Solution& solution, std::span<const Held> held) {
  RisingReads reads;
  for (const unsigned index : solution.reads()) reads.packets.push_back(held[index].packet);
  std::ranges::sort(reads.packets);
  for (const unsigned index : solution.reads()) {
    const auto place = std::ranges::lower_bound(reads.packets, held[index].packet);
    reads.places.push_back(static_cast<unsigned>(place - reads.packets.begin()));
  }
  return reads;
}

std::vector<Slots> slots_by_node(const Code& code, const std::vector<unsigned>& packets) {
  std::vector<Slots> slots(code.n());
  for (const unsigned packet : packets) slots[packet / code.packets()].push_back(packet % code.packets());
  return slots;
}

void update_packets(const Inventory& inventory, unsigned node, unsigned source_packet,
                    const std::uint8_t* change, Outputs stored, std::size_t bytes) {
  const Code& code = inventory.code();
  require_index("source packet", source_packet, code.source_packets());
  require_count("packets of the node", code.packets(), stored.size());
  require_index("node", node, code.n());
  std::vector<Element> factors = factors_of(inventory, node, source_packet);
  std::vector<std::uint8_t*> affected;
  for (unsigned slot = 0; slot < code.packets(); ++slot) {
    if (factors[slot] != 0) affected.push_back(stored[slot]);
  }
  std::erase(factors, 0U);
  Transform(Matrix(code.field(), factors.size(), 1, factors)).accumulate({&change, 1}, affected, bytes);
}

}  // namespace regrow
