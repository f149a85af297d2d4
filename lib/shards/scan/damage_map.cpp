#include "shards/scan/damage_map.hpp"

#include "base/lists.hpp"
#include "base/parallel.hpp"
#include "shards/format/record.hpp"

namespace regrow {
namespace {

struct Verdict {
  Shortfall shortfall;
  std::vector<unsigned> lost;  // By node, as is `weak`.
  std::vector<unsigned> weak;
};

Verdict judge(const DamageMap& damage_map, std::size_t state) {
  const Code& code = damage_map.file().code;
  Verdict verdict;
  verdict.weak.resize(code.n());
  for (unsigned node = 0; node < code.n(); ++node) {
    const std::vector<PacketId>& packet_ids = damage_map.segment_report(state, node).packet_ids;
    verdict.lost.push_back(static_cast<unsigned>(std::ranges::count(packet_ids, lost_id)));
  }
  if (damage_map.is_fresh(state)) return verdict;
  const Inventory inventory = damage_map.inventory(state);
  verdict.shortfall = Shortfall(inventory);
  if (verdict.shortfall.packets_needed > 0) return verdict;
  for (const Place& weak : inventory.weak_packets()) ++verdict.weak[weak.node];
  return verdict;
}

void add_damage(std::vector<Damage>& damage, unsigned node, const DamageMap::StateRun& run,
                unsigned packets) {
  if (packets == 0) return;
  Damage* last = damage.empty() ? nullptr : &damage.back();
  if (last == nullptr || last->node != node || last->packets != packets ||
      last->first_segment + last->segments != run.first) {
    last = &damage.emplace_back(Damage{node, run.first, 0, packets});
  }
  last->segments += run.count();
}

}  // namespace

DamageMap::DamageMap(const FileReport& report)
    : file_(report.file), nothing_(file_), reports_(file_.code.n()) {
  for (const NodeReport& node : report.nodes) reports_[node.node] = &node;
  std::vector<std::size_t> cursors(reports_.size());
  std::vector<const SegmentReport*> state(reports_.size(), &nothing_);
  const auto by_content = [](const auto& a, const auto& b) {
    return std::ranges::lexicographical_compare(a, b, [](auto* x, auto* y) { return *x < *y; });
  };
  std::map<std::vector<const SegmentReport*>, std::size_t, decltype(by_content)> known;
  for (std::uint64_t first = 0; first < file_.geometry.segments();) {
    std::uint64_t end = file_.geometry.segments();
    for (const NodeReport& node : report.nodes) {
      std::size_t& cursor = cursors[node.node];
      if (node.runs[cursor].end == first) ++cursor;
      end = std::min(end, node.runs[cursor].end);
      state[node.node] = &node.runs[cursor].segment_report;
    }
    const auto [entry, is_new] = known.try_emplace(state, states_.size());
    if (is_new) states_.push_back(state);
    runs_.push_back({{first, end}, entry->second});
    first = end;
  }
}

unsigned DamageMap::workers(unsigned threads) const {
  constexpr std::uint64_t bytes_worth_one_state = std::uint64_t{128} << 10;
  return worker_count(threads, 0, states_.size() * bytes_worth_one_state);
}

bool DamageMap::is_fresh(std::size_t state) const {
  return !any_node(state, [](const SegmentReport& held) {
    return std::ranges::count(held.packet_ids, original_id) < std::ssize(held.packet_ids);
  });
}

void DamageMap::set(Inventory& inventory, Place place, PacketId packet_id) const {
  if (packet_id == lost_id) {
    inventory.lose(place.node, place.slot);
  } else if (packet_id != original_id) {
    const Bytes& packed = reports_[place.node]->coefficients.at(packet_id);
    inventory.set(place.node, place.slot, unpack_coefficients(file_.code.field(), packed));
  }
}

Inventory DamageMap::inventory(std::size_t state) const {
  Inventory inventory(file_.code);
  for (unsigned node = 0; node < reports_.size(); ++node) {
    const std::vector<PacketId>& packet_ids = segment_report(state, node).packet_ids;
    for (unsigned slot = 0; slot < packet_ids.size(); ++slot) set(inventory, {node, slot}, packet_ids[slot]);
  }
  return inventory;
}

Inventory DamageMap::usual_inventory() const {
  Inventory inventory(file_.code);
  for (unsigned node = 0; node < reports_.size(); ++node) {
    for (unsigned slot = 0; slot < file_.code.packets(); ++slot) {
      std::map<PacketId, std::uint64_t, std::greater<>> segments;  // lost_id comes last, and so loses a tie.
      for (const StateRun& run : runs_)
        segments[segment_report(run.state, node).packet_ids[slot]] += run.count();
      const auto count = [](const auto& entry) { return entry.second; };
      if (!segments.empty())
        set(inventory, {node, slot}, std::ranges::max_element(segments, {}, count)->first);
    }
  }
  return inventory;
}

FileHealth assess(const FileReport& report, unsigned threads) {
  const DamageMap damage_map(report);
  std::vector<Verdict> verdicts(damage_map.states());
  parallel_for(verdicts.size(), damage_map.workers(threads),
               [&](std::uint64_t state, unsigned /*worker*/) { verdicts[state] = judge(damage_map, state); });

  FileHealth health{report.file.info()};
  bool untidy = false;
  for (unsigned node = 0; node < report.file.code.n(); ++node) {
    untidy |= damage_map.is_untidy(node);
    for (const DamageMap::StateRun& run : damage_map.runs()) {
      const unsigned weak = verdicts[run.state].weak[node];
      const unsigned to_replace = verdicts[run.state].lost[node] + weak;
      health.lost_packets += to_replace * run.count();
      add_damage(health.damage, node, run, to_replace);
      add_damage(health.weak, node, run, weak);
    }
  }
  for (const DamageMap::StateRun& run : damage_map.runs()) {
    untidy |=
        damage_map.any_node(run.state, [](const SegmentReport& held) { return contains(held.tables, 0); });
    add_lost_ranges(health.lost_ranges, report.file, run, verdicts[run.state].shortfall);
  }
  if (untidy || health.lost_packets > 0) health.condition = Condition::repairable;
  if (!health.lost_ranges.empty()) health.condition = Condition::unrecoverable;
  return health;
}

}  // namespace regrow
