#include "store/mend/planning.hpp"

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "matrix/elimination.hpp"
#include "repair/block.hpp"
#include "repair/planner.hpp"
#include "store/format/coefficients.hpp"
#include "store/format/message.hpp"
#include "store/mend/refresh_passes.hpp"
#include "store/scan/survey.hpp"

namespace regrow {
namespace {

/// Turns one state of a segment into its Step.
class StepPlanner {
 public:
  StepPlanner(const Survey& survey, std::size_t state, const RepairOptions& options)
      : survey_(survey),
        state_(state),
        options_(options),
        code_(survey.file().code),
        inventory_(survey.inventory(state)),
        shortfall_(survey.is_fresh(state) ? Shortfall() : Shortfall(inventory_)) {}

  const Shortfall& shortfall() const { return shortfall_; }
  bool has_sound_stripe() const {
    const auto is_short = [&](const Slots& slots) { return shortfall_.touches(slots, code_); };
    return shortfall_.packets_needed == 0 || !std::ranges::all_of(independent_slots(inventory_), is_short);
  }

  Step plan() {
    if (shortfall_.packets_needed > 0) {
      step_.recipe = plan_recipe(without_short_stripes(), options_);
      // What cannot be repaired is left as it is. Nor can a table be worked out from too few packets.
      if (step_.recipe.rebuilds.empty() || !has_table()) return {};
    } else if (!survey_.is_fresh(state_)) {
      step_.recipe =
          options_.refresh && !has_table() ? plan_before_refresh() : plan_recipe(inventory_, options_);
    }
    describe_sends();
    describe_rebuilds();
    find_receivers();
    if (!step_.table.receivers.empty() && !find_table_holder()) find_witnesses();
    return std::move(step_);
  }

 private:
  /// Stripes that are short of rank look whole in it, so that a plan neither reads nor writes them.
  Inventory without_short_stripes() const {
    Inventory rest = inventory_;
    for (const Slots& slots : independent_slots(inventory_)) {
      if (!shortfall_.touches(slots, code_)) continue;
      for (unsigned node = 0; node < code_.n(); ++node) {
        for (const unsigned slot : slots) rest.set(node, slot, code_.coefficients(node, slot));
      }
    }
    return rest;
  }

  /// A lost table is worked out from packets that stay, so it comes first.
  Recipe plan_before_refresh() const {
    Recipe recipe = plan_recipe(inventory_, without_refresh(options_));
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (has_searched_packets(survey_.holding(state_, node)))
        add_once(recipe.notes, std::string(refresh_again_note));
    }
    return recipe;
  }

  bool has_table() const {
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (contains(survey_.holding(state_, node).tables, 1)) return true;
    }
    return false;
  }

  void rely_on(unsigned node, unsigned slot) {
    const Mark mark = survey_.holding(state_, node).marks[slot];
    if (mark != original_mark) step_.marks[{node, slot}] = mark;
  }

  void describe_sends() {
    for (const Recipe::Send& send : step_.recipe.sends) {
      Matrix read(code_.field(), send.reads.size(), code_.source_packets());
      for (std::size_t row = 0; row < read.rows(); ++row) {
        rely_on(send.node, send.reads[row]);
        const auto coefficients = inventory_.coefficients(send.node, send.reads[row]);
        std::copy(coefficients.begin(), coefficients.end(), read.row(row).begin());
      }
      const Matrix sent = send.mix * read;
      for (std::size_t row = 0; row < sent.rows(); ++row) {
        step_.sent_coefficients[send.node].push_back(pack_coefficients(code_.field(), sent.row(row)));
      }
    }
  }

  void describe_rebuilds() {
    Inventory after = inventory_;
    apply_recipe(step_.recipe, after);
    for (const Recipe::Rebuild& rebuild : step_.recipe.rebuilds) {
      for (unsigned slot = 0; slot < code_.packets(); ++slot) rely_on(rebuild.node, slot);
      for (const unsigned slot : rebuild.slots) {
        step_.rebuilt_coefficients[rebuild.node].push_back(
            pack_coefficients(code_.field(), after.coefficients(rebuild.node, slot)));
      }
    }
  }

  void find_receivers() {
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (contains(options_.skip, node)) continue;
      const std::vector<std::uint8_t>& tables = survey_.holding(state_, node).tables;
      const std::size_t lost_tables = std::count(tables.begin(), tables.end(), 0);
      if (lost_tables > 0 || step_.rebuild_of(node) != nullptr) step_.receivers.push_back(node);
      if (lost_tables == tables.size()) step_.table.receivers.push_back(node);
    }
  }

  bool find_table_holder() {
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (unsigned unit = 0; unit < code_.units(); ++unit) {
        if (survey_.holding(state_, node).tables[unit] == 0) continue;
        // A node that sends packets anyway spares the others a message.
        if (!step_.table.holder || step_.send_of(node) != nullptr) step_.table.holder = {node, unit};
      }
    }
    return step_.table.holder.has_value();
  }

  // A table that was worked out from a wrong packet would condemn the right ones, so spare witnesses check
  // it.
  void find_witnesses() {
    std::vector<Place>& witnesses = step_.table.witnesses;
    const std::size_t most_spares = 2 * std::size_t{code_.packets()};
    std::vector<std::size_t> spares;
    Basis basis(code_.field(), code_.source_packets());
    for (unsigned node = 0; node < code_.n(); ++node) {
      const Recipe::Rebuild* rebuild = step_.rebuild_of(node);
      for (unsigned slot = 0; slot < code_.packets(); ++slot) {
        const auto coefficients = inventory_.coefficients(node, slot);
        if (coefficients.empty() || (rebuild != nullptr && contains(rebuild->slots, slot))) continue;
        if (basis.full() || !basis.add(coefficients)) {
          if (spares.size() == most_spares) continue;
          spares.push_back(witnesses.size());
        }
        witnesses.push_back({node, slot});
        rely_on(node, slot);
      }
    }

    // The unknowns are the table, and each spare's disagreement with it.
    Matrix equations(code_.field(), witnesses.size(), witnesses.size());
    for (std::size_t row = 0; row < witnesses.size(); ++row) {
      std::ranges::copy(inventory_.coefficients(witnesses[row].node, witnesses[row].slot),
                        equations.row(row).begin());
    }
    for (std::size_t i = 0; i < spares.size(); ++i) equations(spares[i], code_.source_packets() + i) = 1;
    step_.table.solution = equations.inverse();
  }

  const Survey& survey_;
  std::size_t state_;
  const RepairOptions& options_;
  const Code& code_;
  Inventory inventory_;
  Shortfall shortfall_;
  Step step_;
};

bool has_losses(const Survey& survey, unsigned node) {
  for (std::size_t state = 0; state < survey.states(); ++state) {
    if (contains(survey.holding(state, node).marks, lost_mark)) return true;
  }
  return false;
}

bool overwrites_packets(const Survey& survey, std::size_t state, const Step& step) {
  return std::ranges::any_of(step.recipe.rebuilds, [&](const Recipe::Rebuild& rebuild) {
    const std::vector<Mark>& marks = survey.holding(state, rebuild.node).marks;
    return std::ranges::any_of(rebuild.slots, [&](unsigned slot) { return marks[slot] != lost_mark; });
  });
}

bool reads_packet(const Step& step, Place place) {
  const Recipe::Send* send = step.send_of(place.node);
  const Recipe::Rebuild* rebuild = step.rebuild_of(place.node);
  return (send != nullptr && contains(send->reads, place.slot)) ||
         (rebuild != nullptr && contains(rebuild->reads, place.slot)) ||
         contains(step.table.witnesses, place);
}

/// `steps` are by state.
void count_checks(const FileReport& report, const Survey& survey, std::span<const Step> steps,
                  RepairSummary& summary) {
  const Geometry& geometry = report.file.geometry;
  std::vector<std::uint64_t> packet_bytes(survey.states());
  for (const Survey::Run& run : survey.runs()) {
    packet_bytes[run.state] += geometry.packet_bytes(run.first, run.end - run.first);
  }
  for (std::size_t state = 0; state < steps.size(); ++state) {
    for (const NodeReport& node : report.nodes) {
      const std::vector<Mark>& marks = survey.holding(state, node.node).marks;
      for (unsigned slot = 0; slot < marks.size(); ++slot) {
        if (marks[slot] == lost_mark) continue;
        if (!contains(node.trusted_units, geometry.unit_of(slot))) {
          summary.checked_bytes += packet_bytes[state];
        } else if (!reads_packet(steps[state], {node.node, slot})) {
          summary.unchecked_bytes += packet_bytes[state];
        }
      }
    }
  }
}

void add_to_summary(const FilePlan& plan, RepairSummary& summary) {
  for (const FilePlan::Run& run : plan.runs) {
    const Recipe& recipe = plan.steps[run.step].recipe;
    const std::uint64_t count = run.end - run.first;
    const std::uint64_t bytes = plan.file.geometry.packet_bytes(run.first, count);
    for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
      summary.lost_packets += rebuild.slots.size() * count;
      summary.lost_bytes += rebuild.slots.size() * bytes;
    }
    for (const Recipe::Send& send : recipe.sends) summary.read_bytes += send.reads.size() * bytes;
    summary.sent_packets += recipe.sent_packets() * count;
    summary.sent_bytes += recipe.sent_packets() * bytes;
    summary.conventional_bytes += recipe.conventional_packets * bytes;
    summary.failure_probability = std::max(summary.failure_probability, recipe.failure_probability);
    for (const Method method : recipe.methods) add_once(summary.methods, method);
    for (const unsigned node : recipe.assumed_nodes) add_once(summary.assumed_nodes, node);
  }
  summary.control_bytes += message_overhead(plan);
  for (const unsigned node : plan.mended_nodes) add_once(summary.mended_nodes, node);
  std::sort(summary.mended_nodes.begin(), summary.mended_nodes.end());
  std::sort(summary.assumed_nodes.begin(), summary.assumed_nodes.end());
}

}  // namespace

FilePlan plan_file(const FileReport& report, const RepairOptions& options, const RunOptions& run,
                   RepairSummary& summary) {
  const unsigned n = report.file.code.n();
  RepairOptions own = options;
  std::erase_if(own.skip, [&](unsigned node) { return node >= n; });
  std::sort(own.skip.begin(), own.skip.end());

  const Survey survey(report);
  std::vector<Step> steps(survey.states());
  std::vector<Shortfall> shortfalls(survey.states());
  std::vector<std::uint8_t> has_sound_stripe(survey.states());
  Meter meter(run.progress);
  meter.expect(steps.size());
  parallel_for(steps.size(), survey.workers(run.threads), [&](std::uint64_t state, unsigned /*worker*/) {
    StepPlanner planner(survey, state, own);
    shortfalls[state] = planner.shortfall();
    has_sound_stripe[state] = planner.has_sound_stripe() ? 1 : 0;
    steps[state] = planner.plan();
    if (overwrites_packets(survey, state, steps[state]))
      require_full_reports(report, "packets that are there");
    meter.advance(1);
  });
  count_checks(report, survey, steps, summary);

  FilePlan plan{.file = report.file, .quick_nodes = report.quick_nodes()};
  for (const NodeReport& node : report.nodes) {
    if (!node.at_home) plan.moved_nodes.push_back(node.node);
  }
  std::sort(plan.moved_nodes.begin(), plan.moved_nodes.end());
  std::map<std::size_t, std::size_t> step_of_state;
  for (const Survey::Run& span : survey.runs()) {
    add_lost_ranges(summary.lost_ranges, report.file, {span.first, span.end}, shortfalls[span.state]);
    if (!step_of_state.contains(span.state)) {
      for (const std::string& note : steps[span.state].recipe.notes) add_once(summary.notes, note);
      if (steps[span.state].receivers.empty()) continue;
      step_of_state[span.state] = plan.steps.size();
      plan.steps.push_back(std::move(steps[span.state]));
    }
    plan.runs.push_back({span.first, span.end, step_of_state[span.state]});
  }

  // Shards of a file in which every stripe is short of rank are left exactly as they are.
  const bool any_survives = steps.empty() || contains(has_sound_stripe, 1);
  for (unsigned node = 0; node < n && any_survives; ++node) {
    const bool receives = std::any_of(plan.steps.begin(), plan.steps.end(),
                                      [&](const Step& step) { return contains(step.receivers, node); });
    if (receives || (survey.is_untidy(node) && !contains(own.skip, node))) plan.mended_nodes.push_back(node);
  }
  for (const unsigned node : own.skip) {
    if (has_losses(survey, node))
      add_once(summary.notes, concat("node ", node, " is skipped, and stays damaged"));
  }
  add_to_summary(plan, summary);
  summary.refresh_again = contains(summary.notes, std::string(refresh_again_note));
  return plan;
}

void require_full_reports(const FileReport& report, std::string_view what) {
  const std::vector<unsigned> quick = report.quick_nodes();
  if (quick.empty()) return;
  refuse("the repair of '", report.file.name, "' would overwrite ", what,
         ", so it needs a full check, and node ", quick.front(), " made a quick report");
}

std::string describe_broken_trust(std::string_view what) {
  return concat("a quick repair was not enough, so ", what, " was checked in full and planned again");
}

void check_skipped_nodes(const RepairOptions& options, unsigned most_nodes) {
  for (const unsigned node : options.skip) {
    if (node >= most_nodes) refuse("cannot skip node ", node, ": the nodes are 0 to ", most_nodes - 1);
  }
}

}  // namespace regrow
