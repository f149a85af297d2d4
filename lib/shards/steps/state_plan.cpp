#include "code/code_wire.hpp"
#include "matrix/elimination.hpp"
#include "repair/model/absences.hpp"
#include "repair/model/block.hpp"
#include "repair/model/inventory.hpp"
#include "repair/planner.hpp"
#include "shards/steps/planning.hpp"

namespace regrow {
namespace {

bool has_table(const SegmentReport& held) { return held.tables.empty() || contains(held.tables, 1); }

bool has_searched_packets(const SegmentReport& held) {
  return std::ranges::any_of(held.packet_ids, [](PacketId id) { return id != original_id && id != lost_id; });
}

class StatePlanner {
 public:
  StatePlanner(const DamageMap& damage_map, const RareLosses& rare_losses, std::size_t state,
               RepairOptions options)
      : damage_map_(damage_map), rare_losses_(rare_losses), state_(state), options_(std::move(options)) {}

  StateOutcome run(bool may_refresh, bool uses_padding) {
    if (uses_padding) add_padding();
    StateOutcome result{state_, Shortfall(inventory_)};
    RepairTally& remarks = result.remarks;
    const Shortfall out_of_reach = options_.away.empty() ? result.shortfall : Shortfall(within_reach());
    const bool is_short = out_of_reach.packets_needed > 0;
    note_what_stays(remarks, result.shortfall);
    if (is_short && result.shortfall.packets_needed == 0) postpone_repairs(out_of_reach, remarks);
    const bool lacks_table = !can_reach_table();
    if (is_short) result.has_sound_stripe = hide_short_stripes(out_of_reach);
    // A table cannot be worked out from too few packets.
    if (is_short && (!result.has_sound_stripe || lacks_table)) return result;
    // A lost table is worked out from packets that stay, so it comes before a refresh.
    if (options_.refresh && (!may_refresh || lacks_table)) {
      remarks.refresh_again = damage_map_.any_node(state_, has_searched_packets);
      if (remarks.refresh_again) remarks.until_next_pass.emplace_back(refresh_again_note);
      options_.refresh = false;
      if (options_.method == Method::automatic) options_.method = Method::exact;
    }
    SegmentRoutine routine{plan_packets(is_short)};
    remarks.refresh_again |= routine.recipe().refresh_again;
    merge_notes(routine.recipe().refresh_again ? remarks.until_next_pass : remarks.notes,
                routine.repair.notes());
    find_receivers(routine);
    if (routine.receivers.empty() || (is_short && routine.recipe().rebuilds.empty())) return result;

    for (const auto [node, slot] : padding_) routine.packet_ids[{node, slot}] = padding_id;
    if (!routine.table.receivers.empty())
      lacks_table ? find_table_sources(routine) : find_table_holder(routine);
    find_coefficients(routine);
    routine.complete(file_.geometry);
    record_packet_ids(routine);
    result.routine = std::move(routine);
    return result;
  }

 private:
  const SegmentReport& held(unsigned node) const { return damage_map_.segment_report(state_, node); }

  bool is_away(unsigned node) const { return contains(options_.away, node); }
  Inventory within_reach() const { return without_nodes(inventory_, options_.away); }

  bool can_reach_table() const {
    return std::ranges::any_of(first_numbers(code_.n()),
                               [&](unsigned node) { return !is_away(node) && has_table(held(node)); });
  }

  /// No byte is lost, but the nodes that lack packets of these stripes must wait for those that are away.
  void postpone_repairs(const Shortfall& out_of_reach, RepairTally& remarks) const {
    for (const Slots& slots : independent_slots(inventory_)) {
      for (unsigned node = 0; node < code_.n() && out_of_reach.touches(slots, code_); ++node) {
        const auto is_lost = [&](unsigned slot) { return inventory_.is_lost(node, slot); };
        if (is_left_unrepaired(options_, node) || std::ranges::none_of(slots, is_lost)) continue;
        remarks.failures.try_emplace(node, ErrorKind::unrecoverable,
                                     concat("without ", nodes_in_words(options_.away),
                                            " too few packets are within reach. Nothing is lost; run repair "
                                            "again when more nodes are back"));
      }
    }
  }

  /// Of the nodes that are skipped or away.
  void note_what_stays(RepairTally& remarks, const Shortfall& shortfall) const {
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (!is_left_unrepaired(options_, node)) continue;
      if (!is_away(node) && contains(held(node).packet_ids, lost_id))
        remarks.notes.push_back(concat("node ", node, " is skipped, and stays damaged"));
      if (options_.refresh && has_searched_packets(held(node)))
        remarks.notes.push_back(
            concat("searched packets stay on node ", node, "; refresh again when it can take part"));
    }
    const bool leaves_nodes = !options_.skip.empty() || !options_.away.empty();
    if (!leaves_nodes || shortfall.packets_needed > 0 || !damage_map_.any_node(state_, has_searched_packets))
      return;
    for (const Place& weak : inventory_.weak_packets()) {
      if (is_left_unrepaired(options_, weak.node)) remarks.failure_probability = 1;
    }
  }

  RepairPlan plan_packets(bool is_short) {
    if (rare_losses_.is_rare(state_)) {
      options_.method = Method::exact;
      const bool is_as_reported = !is_short && padding_.empty();
      if (auto rejoining = is_as_reported ? rare_losses_.rejoin(inventory_) : std::nullopt) return *rejoining;
    }
    return plan_repair(inventory_, options_);
  }

  /// Counts as present the lost packets that lie past the file's end, since those are known to be zeros.
  void add_padding() {
    const Shortfall without_padding(within_reach());
    for (const unsigned source : without_padding.sources) {
      const Place place = place_of(code_, source);
      if (!is_padding(file_, place) || is_away(place.node) || !inventory_.is_lost(place.node, place.slot))
        continue;
      padding_.push_back(place);
      inventory_.restore(place.node, place.slot);
    }
  }

  /// Makes the stripes that are short of rank look whole, so that a plan neither reads nor writes them.
  /// Returns whether there are others.
  bool hide_short_stripes(const Shortfall& shortfall) {
    bool has_others = false;
    for (const Slots& slots : independent_slots(inventory_)) {
      const bool is_short = shortfall.touches(slots, code_);
      has_others |= !is_short;
      for (unsigned node = 0; is_short && node < code_.n(); ++node) {
        for (const unsigned slot : slots) inventory_.restore(node, slot);
      }
    }
    return has_others;
  }

  void find_receivers(SegmentRoutine& routine) const {
    const std::vector<unsigned> rebuilding = routine.repair.receivers();
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (is_left_unrepaired(options_, node)) continue;
      const bool lost_table = contains(held(node).tables, 0);
      const bool lost_padding = std::ranges::find(padding_, node, &Place::node) != padding_.end();
      if (lost_table || lost_padding || contains(rebuilding, node)) routine.receivers.push_back(node);
      if (!has_table(held(node))) routine.table.receivers.push_back(node);
    }
  }

  void find_table_holder(SegmentRoutine& routine) const {
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (unsigned unit = 0; unit < code_.units() && !is_away(node); ++unit) {
        // A node that sends packets anyway spares the others a message.
        if (held(node).tables[unit] != 0 && (!routine.table.holder || routine.repair.sent_packets(node) > 0))
          routine.table.holder = {node, unit};
      }
    }
  }

  // Chooses the packets from whose fingerprints a lost table is solved. If one of them were wrong, the table
  // would condemn right packets, so a few more than needed are taken as a check.
  void find_table_sources(SegmentRoutine& routine) const {
    std::vector<Place>& sources = routine.table.sources;
    const std::size_t most_spares = 2 * std::size_t{code_.packets()};
    std::vector<std::size_t> spares;
    Basis basis(code_.field(), code_.source_packets());
    for (unsigned node = 0; node < code_.n(); ++node) {
      const std::vector<unsigned> rebuilt = routine.repair.slots_rebuilt(node);
      for (unsigned slot = 0; slot < code_.packets(); ++slot) {
        if (is_away(node) || inventory_.is_lost(node, slot) || contains(rebuilt, slot)) continue;
        if (basis.full() || !basis.add(inventory_.coefficients(node, slot))) {
          if (spares.size() == most_spares) continue;
          spares.push_back(sources.size());
        }
        sources.push_back({node, slot});
      }
    }

    // The unknowns are the table, and each spare's disagreement with it.
    Matrix equations(code_.field(), sources.size(), sources.size());
    for (std::size_t row = 0; row < sources.size(); ++row) {
      std::ranges::copy(inventory_.coefficients(sources[row].node, sources[row].slot),
                        equations.row(row).begin());
    }
    for (std::size_t i = 0; i < spares.size(); ++i) equations(spares[i], code_.source_packets() + i) = 1;
    routine.table.solution = equations.inverse();
  }

  /// The new packets' coefficients are the same combinations as their bytes. So they are found by running the
  /// repair on the packed rows of coefficients, as if those were packets.
  void find_coefficients(SegmentRoutine& routine) const {
    const std::size_t bytes = file_.geometry.coefficient_bytes(1);
    std::vector<Bytes> rows(code_.packets());
    std::vector<std::uint8_t*> stored(code_.packets());
    const auto load_rows = [&](unsigned node, std::span<const unsigned> slots) {
      for (const unsigned slot : slots) {
        WireWriter packed;
        if (bytes > 0) write_elements(packed, code_.field(), inventory_.coefficients(node, slot));
        rows[slot] = packed.take();
        stored[slot] = rows[slot].data();
      }
    };
    routine.sent_coefficients.assign(routine.repair.sent_packets(), Bytes(bytes));
    std::vector<std::uint8_t*> broadcasts;
    for (Bytes& row : routine.sent_coefficients) broadcasts.push_back(row.data());
    std::span<std::uint8_t* const> unsent = broadcasts;
    for (const Recipe::Send& send : routine.recipe().sends) {
      load_rows(send.node, send.reads);
      const unsigned count = routine.repair.sent_packets(send.node);
      routine.repair.send(send.node, stored, unsent.first(count), bytes);
      unsent = unsent.subspan(count);
    }
    for (const Recipe::Rebuild& rebuild : routine.recipe().rebuilds) {
      load_rows(rebuild.node, rebuild.reads);
      for (const unsigned slot : rebuild.slots)
        stored[slot] = (routine.new_packets[rebuild.node][slot] = Bytes(bytes)).data();
      routine.repair.rebuild(rebuild.node, broadcasts, stored, bytes);
    }
  }

  /// The plan relies on what is read to send, and on every slot of a node that writes packets.
  void record_packet_ids(SegmentRoutine& routine) const {
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (const unsigned slot : routine.new_packets.contains(node) ? first_numbers(code_.packets())
                                                                    : routine.slots_read_to_send(node)) {
        const PacketId id = held(node).packet_ids[slot];
        if (id != original_id) routine.packet_ids.try_emplace({node, slot}, id);
      }
    }
  }

  const DamageMap& damage_map_;
  const RareLosses& rare_losses_;
  std::size_t state_;
  RepairOptions options_;
  const StoredFile& file_ = damage_map_.file();
  const Code& code_ = file_.code;
  Inventory inventory_ = damage_map_.inventory(state_);
  std::vector<Place> padding_;  // Lost, but known to be zeros.
};

}  // namespace

StateOutcome plan_state(const DamageMap& damage_map, const RareLosses& rare_losses, std::size_t state,
                        const RepairOptions& options, bool may_refresh, bool uses_padding) {
  return StatePlanner(damage_map, rare_losses, state, options).run(may_refresh, uses_padding);
}

}  // namespace regrow
