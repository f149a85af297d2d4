#include "store/scan/survey.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "store/format/coefficients.hpp"

namespace regrow {
namespace {

Hash128 hash_state(std::span<const Holding* const> state) {
  WireWriter out;
  for (const Holding* holding : state) {
    out.bytes(holding->tables);
    out.bytes(
        {reinterpret_cast<const std::uint8_t*>(holding->marks.data()), holding->marks.size() * sizeof(Mark)});
  }
  return hash128(out.take(), 0);
}

struct Verdict {
  Shortfall shortfall;
  bool lost_table = false;
  std::vector<unsigned> to_replace;  // By node.
};

Verdict judge(const Survey& survey, std::size_t state) {
  const Code& code = survey.file().code;
  Verdict verdict;
  for (unsigned node = 0; node < code.n(); ++node) {
    const auto& [tables, marks] = survey.holding(state, node);
    verdict.lost_table |= std::count(tables.begin(), tables.end(), 0) > 0;
    verdict.to_replace.push_back(static_cast<unsigned>(std::count(marks.begin(), marks.end(), lost_mark)));
  }
  if (survey.is_fresh(state)) return verdict;
  const Inventory inventory = survey.inventory(state);
  verdict.shortfall = Shortfall(inventory);
  if (verdict.shortfall.packets_needed > 0) return verdict;
  for (const Place& weak : inventory.weak_packets()) ++verdict.to_replace[weak.node];
  return verdict;
}

void add_damage(FileHealth& health, unsigned node, const Survey::Run& run, unsigned packets) {
  if (packets == 0) return;
  health.lost_packets += packets * (run.end - run.first);
  Damage* last = health.damage.empty() ? nullptr : &health.damage.back();
  if (last == nullptr || last->node != node || last->packets != packets ||
      last->first_segment + last->segments != run.first) {
    last = &health.damage.emplace_back(Damage{node, run.first, 0, packets});
  }
  last->segments += run.end - run.first;
}

}  // namespace

Survey::Survey(const FileReport& report)
    : file_(report.file), nothing_(file_.code), reports_(file_.code.n()) {
  for (const NodeReport& node : report.nodes) reports_[node.node] = &node;
  std::vector<std::size_t> cursors(reports_.size());
  std::vector<const Holding*> state(reports_.size(), &nothing_);
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> known;
  for (std::uint64_t first = 0; first < file_.geometry.segments();) {
    std::uint64_t end = file_.geometry.segments();
    for (const NodeReport& node : report.nodes) {
      std::size_t& cursor = cursors[node.node];
      if (node.runs[cursor].end == first) ++cursor;
      end = std::min(end, node.runs[cursor].end);
      state[node.node] = &node.runs[cursor].holding;
    }
    const Hash128 hash = hash_state(state);
    const auto [entry, is_new] = known.try_emplace({hash.low, hash.high}, states_.size());
    if (is_new) states_.push_back(state);
    runs_.push_back({first, end, entry->second});
    first = end;
  }
}

unsigned Survey::workers(unsigned threads) const {
  constexpr std::uint64_t bytes_worth_one_state = std::uint64_t{128} << 10;
  return worker_count(threads, 0, states_.size() * bytes_worth_one_state);
}

bool Survey::is_fresh(std::size_t state) const {
  return std::all_of(states_[state].begin(), states_[state].end(), [](const Holding* holding) {
    return std::all_of(holding->marks.begin(), holding->marks.end(),
                       [](Mark mark) { return mark == original_mark; });
  });
}

Inventory Survey::inventory(std::size_t state) const {
  Inventory inventory(file_.code);
  for (unsigned node = 0; node < reports_.size(); ++node) {
    const std::vector<Mark>& marks = holding(state, node).marks;
    for (unsigned slot = 0; slot < marks.size(); ++slot) {
      if (marks[slot] == lost_mark) {
        inventory.lose(node, slot);
      } else if (marks[slot] != original_mark) {
        const Bytes& packed = reports_[node]->coefficients.at(marks[slot]);
        inventory.set(node, slot, unpack_coefficients(file_.code.field(), packed));
      }
    }
  }
  return inventory;
}

FileHealth assess(const FileReport& report, unsigned threads) {
  const Survey survey(report);
  std::vector<Verdict> verdicts(survey.states());
  parallel_for(verdicts.size(), survey.workers(threads),
               [&](std::uint64_t state, unsigned /*worker*/) { verdicts[state] = judge(survey, state); });

  FileHealth health{report.file.info()};
  bool untidy = std::any_of(verdicts.begin(), verdicts.end(), [](const Verdict& v) { return v.lost_table; });
  for (unsigned node = 0; node < report.file.code.n(); ++node) {
    untidy |= survey.is_untidy(node);
    for (const Survey::Run& run : survey.runs())
      add_damage(health, node, run, verdicts[run.state].to_replace[node]);
  }
  for (const Survey::Run& run : survey.runs()) {
    add_lost_ranges(health.lost_ranges, report.file, {run.first, run.end}, verdicts[run.state].shortfall);
  }
  if (untidy || health.lost_packets > 0) health.condition = Condition::repairable;
  if (!health.lost_ranges.empty()) health.condition = Condition::unrecoverable;
  return health;
}

}  // namespace regrow
