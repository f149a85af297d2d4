#include "repair/model/recipe.hpp"

#include <algorithm>

namespace regrow {
namespace {

// What one node does in all the parts together.
struct Duties {
  std::vector<unsigned> send_reads;
  unsigned sent = 0;
  std::vector<unsigned> slots;
  std::vector<unsigned> rebuild_reads;
};

void insert_slots(std::vector<unsigned>& all, const std::vector<unsigned>& local, const PartialRecipe& part) {
  for (const unsigned slot : local) {
    all.insert(std::lower_bound(all.begin(), all.end(), part.slots[slot]), part.slots[slot]);
  }
}

std::vector<std::size_t> positions(const std::vector<unsigned>& all, const std::vector<unsigned>& local,
                                   const PartialRecipe& part) {
  std::vector<std::size_t> found;
  found.reserve(local.size());
  for (const unsigned slot : local) {
    found.push_back(std::lower_bound(all.begin(), all.end(), part.slots[slot]) - all.begin());
  }
  return found;
}

Recipe blank_recipe(const std::vector<PartialRecipe>& parts, const Code& code) {
  std::vector<Duties> duties(code.n());
  for (const PartialRecipe& part : parts) {
    for (const Recipe::Send& send : part.recipe.sends) {
      insert_slots(duties[send.node].send_reads, send.reads, part);
      duties[send.node].sent += static_cast<unsigned>(send.mix.rows());
    }
    for (const Recipe::Rebuild& rebuild : part.recipe.rebuilds) {
      insert_slots(duties[rebuild.node].slots, rebuild.slots, part);
      insert_slots(duties[rebuild.node].rebuild_reads, rebuild.reads, part);
    }
  }

  Recipe blank;
  for (unsigned node = 0; node < code.n(); ++node) {
    const Duties& duty = duties[node];
    if (duty.sent == 0) continue;
    blank.sends.push_back({node, duty.send_reads, Matrix(code.field(), duty.sent, duty.send_reads.size())});
  }
  const unsigned sent = blank.sent_packets();
  for (unsigned node = 0; node < code.n(); ++node) {
    const Duties& duty = duties[node];
    if (duty.slots.empty()) continue;
    blank.rebuilds.push_back({node, duty.slots, duty.rebuild_reads,
                              Matrix(code.field(), duty.slots.size(), sent + duty.rebuild_reads.size())});
  }
  return blank;
}

template <class Step>
Step& step_of(std::vector<Step>& steps, unsigned node) {
  return *std::partition_point(steps.begin(), steps.end(),
                               [&](const Step& step) { return step.node < node; });
}

}  // namespace

bool Recipe::overwrites_what_it_sends(unsigned node) const {
  const auto send = std::ranges::find(sends, node, &Send::node);
  const auto rebuild = std::ranges::find(rebuilds, node, &Rebuild::node);
  return send != sends.end() && rebuild != rebuilds.end() &&
         std::ranges::find_first_of(send->reads, rebuild->slots) != send->reads.end();
}

unsigned Recipe::sent_packets() const {
  std::size_t packets = 0;
  for (const Send& send : sends) packets += send.packets();
  return static_cast<unsigned>(packets);
}

unsigned Recipe::read_packets() const {
  std::size_t packets = 0;
  for (const Send& send : sends) packets += send.reads.size();
  return static_cast<unsigned>(packets);
}

std::optional<std::size_t> Recipe::Send::unchanged_read(std::size_t row) const {
  if (mix.rows() == 0) return row;
  const auto factors = mix.row(row);
  const auto one = std::ranges::find(factors, 1U);
  if (one == factors.end() || std::ranges::count(factors, 0U) + 1 != std::ssize(factors)) return std::nullopt;
  return one - factors.begin();
}

Matrix Recipe::Send::mixing_rows() const {
  std::vector<Element> elements;
  for (std::size_t row = 0; row < mix.rows(); ++row) {
    if (!unchanged_read(row)) elements.insert(elements.end(), mix.row(row).begin(), mix.row(row).end());
  }
  return {mix.field(), elements.size() / reads.size(), reads.size(), elements};
}

Recipe join_recipes(const std::vector<PartialRecipe>& parts, const Code& code) {
  Recipe whole = blank_recipe(parts, code);
  std::vector<std::size_t> first_broadcast(code.n());
  std::size_t sent = 0;
  for (const Recipe::Send& send : whole.sends) {
    first_broadcast[send.node] = sent;
    sent += send.mix.rows();
  }

  std::vector<std::size_t> rows_filled(code.n());
  for (const PartialRecipe& part : parts) {
    std::vector<std::size_t> broadcasts;
    for (const Recipe::Send& send : part.recipe.sends) {
      Recipe::Send& joined = step_of(whole.sends, send.node);
      const auto columns = positions(joined.reads, send.reads, part);
      for (std::size_t row = 0; row < send.mix.rows(); ++row) {
        const std::size_t joined_row = rows_filled[send.node]++;
        for (std::size_t i = 0; i < columns.size(); ++i) {
          joined.mix(joined_row, columns[i]) = send.mix(row, i);
        }
        broadcasts.push_back(first_broadcast[send.node] + joined_row);
      }
    }
    for (const Recipe::Rebuild& rebuild : part.recipe.rebuilds) {
      Recipe::Rebuild& joined = step_of(whole.rebuilds, rebuild.node);
      auto columns = broadcasts;
      for (const std::size_t read : positions(joined.reads, rebuild.reads, part)) {
        columns.push_back(sent + read);
      }
      const auto rows = positions(joined.slots, rebuild.slots, part);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t i = 0; i < columns.size(); ++i) {
          joined.mix(rows[row], columns[i]) = rebuild.mix(row, i);
        }
      }
    }
  }
  return whole;
}

}  // namespace regrow
