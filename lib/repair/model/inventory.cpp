#include "repair/model/inventory.hpp"

#include <algorithm>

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

void write_packets(WireWriter& out, const Inventory& inventory, unsigned node) {
  for (unsigned slot = 0; slot < inventory.code().packets(); ++slot) {
    const Reported state = inventory.is_original(node, slot) ? Reported::original
                           : inventory.is_lost(node, slot)   ? Reported::lost
                                                             : Reported::changed;
    out.u8(static_cast<unsigned>(state));
    if (state == Reported::changed)
      write_elements(out, inventory.code().field(), inventory.coefficients(node, slot));
  }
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
  write_packets(out, *this, node);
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

WireWriter question_about(const Inventory& inventory) {
  const Code& code = inventory.code();
  WireWriter question;
  write_code(question, code);
  for (unsigned node = 0; node < code.n(); ++node) write_packets(question, inventory, node);
  return question;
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

}  // namespace regrow
