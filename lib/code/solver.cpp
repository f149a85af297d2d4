#include "code/solver.hpp"

#include <algorithm>
#include <numeric>

#include "code/block_recovery.hpp"
#include "code/by_elimination.hpp"
#include "code/design.hpp"

namespace regrow {
namespace {

constexpr unsigned not_held = ~0U;

// A question, cut into one for each block of the code. They leave out packets that are not originals.
struct BlockQuestions {
  BlockQuestions(const Code& code, const Question& question)
      : design(design_of(code)),
        blocks(design.packets / design.block_slots),
        held_index(std::size_t{design.n} * design.packets, not_held) {
    for (auto index = static_cast<unsigned>(question.held.size()); index-- > 0;) {
      if (question.held[index].coefficients.empty()) held_index[question.held[index].packet] = index;
    }
    for (LayerQuestion& block : blocks) {
      block.nodes_mix = question.nodes_mix;
      block.costs = question.costs;
    }
    std::vector<bool> is_wanted(held_index.size());
    for (const unsigned packet : question.wanted) {
      if (!is_wanted[packet] && held_index[packet] == not_held) {
        block_of(packet).wanted.push_back(within_block(packet));
      }
      is_wanted[packet] = true;
    }
    for (const bool free : {true, false}) {
      for (unsigned index = 0; index < question.held.size(); ++index) {
        const unsigned packet = question.held[index].packet;
        if (!question.held[index].coefficients.empty() || held_index[packet] != index) continue;
        if (free != (index < question.free || is_wanted[packet])) continue;
        block_of(packet).held.push_back(within_block(packet));
        block_of(packet).free += free ? 1 : 0;
      }
    }
  }

  LayerQuestion& block_of(unsigned packet) { return blocks[packet % design.packets / design.block_slots]; }
  unsigned within_block(unsigned packet) const {
    return packet / design.packets * design.block_slots + packet % design.block_slots;
  }
  std::vector<unsigned> within_code(std::vector<unsigned> packets, unsigned block) const {
    const unsigned slots = design.block_slots;
    for (unsigned& packet : packets)
      packet = packet / slots * design.packets + block * slots + packet % slots;
    return packets;
  }

  const Design& design;
  std::vector<LayerQuestion> blocks;
  std::vector<unsigned> held_index;  // By packet.
};

bool all_originals(std::span<const Held> held) {
  return std::ranges::all_of(held, [](const Held& packet) { return packet.coefficients.empty(); });
}

// A block's own answer is the last word, unless other packets mix the blocks.
bool needs_elimination(const Code& code, std::span<const Held> held) {
  return code.layout() == Layout::dense || !all_originals(held);
}

std::vector<unsigned> all_indices(std::span<const Held> held) {
  std::vector<unsigned> indices(held.size());
  std::iota(indices.begin(), indices.end(), 0U);
  return indices;
}

std::vector<Held> held_at(std::span<const Held> held, const std::vector<unsigned>& indices) {
  std::vector<Held> chosen;
  chosen.reserve(indices.size());
  for (const unsigned index : indices) chosen.push_back(held[index]);
  return chosen;
}

// Those of the indices in `order` whose packets do not depend on earlier ones.
std::vector<unsigned> independent_among(const Code& code, std::span<const Held> held,
                                        const std::vector<unsigned>& order) {
  Basis basis(code.field(), code.source_packets());
  std::vector<unsigned> independent;
  for (const unsigned index : order) {
    if (basis.add(coefficients_of(code, held[index]))) independent.push_back(index);
  }
  return independent;
}

double total_cost(const Solution& solution, const Code& code, const Question& question) {
  double cost = 0;
  for (const unsigned read : solution.reads())
    cost += question.costs[question.held[read].packet / code.packets()];
  return cost;
}

bool same_question(const LayerQuestion& left, const LayerQuestion& right) {
  return left.held == right.held && left.free == right.free && left.wanted == right.wanted;
}

class Solver {
 public:
  Solver(const Code& code, const Question& question)
      : code_(code),
        question_(question),
        parts_(code, question),
        originals_(code.n() * code.packets()),
        program_(code.field(), originals_ + static_cast<unsigned>(question.held.size())) {}

  std::optional<Solution> run() {
    const std::vector<unsigned> rest = solve_blocks();
    if (!rest.empty() && !(needs_elimination(code_, question_.held) && eliminate(rest))) return std::nullopt;

    std::vector<unsigned> reads = program_.needs(question_.wanted);
    for (unsigned& read : reads) read = read < originals_ ? parts_.held_index[read] : read - originals_;
    std::ranges::sort(reads);
    std::vector<unsigned> names = reads;
    for (unsigned& name : names) name = name_of(name);
    return Solution(std::move(program_), std::move(reads), std::move(names), question_.wanted);
  }

 private:
  // The program calls an original by its number, and counts on from there for any other held packet.
  unsigned name_of(unsigned index) const {
    const Held& held = question_.held[index];
    return held.coefficients.empty() ? held.packet : originals_ + index;
  }

  // Returns the wanted packets of the blocks that have no answer.
  std::vector<unsigned> solve_blocks() {
    std::vector<unsigned> rest;
    std::optional<BlockAnswer> answer;
    for (unsigned block = 0; block < parts_.blocks.size(); ++block) {
      const LayerQuestion& part = parts_.blocks[block];
      if (block == 0 || !same_question(part, parts_.blocks[block - 1])) answer = answer_block(code_, part);
      if (!answer) {
        for (const unsigned packet : parts_.within_code(part.wanted, block)) rest.push_back(packet);
      } else if (!answer->made.empty()) {
        program_.assign(answer->recovery.operation, parts_.within_code(answer->recovery.reads, block),
                        parts_.within_code(answer->made, block));
      }
    }
    return rest;
  }

  bool eliminate(const std::vector<unsigned>& wanted) {
    // What is free or wanted goes first.
    std::vector<bool> is_wanted(originals_);
    for (const unsigned packet : question_.wanted) is_wanted[packet] = true;
    std::vector<unsigned> order = all_indices(question_.held);
    const auto paid = std::stable_partition(order.begin(), order.end(), [&](unsigned index) {
      return index < question_.free || (name_of(index) < originals_ && is_wanted[name_of(index)]);
    });
    const auto free = static_cast<unsigned>(paid - order.begin());

    std::optional<Elimination::Result> result = eliminate_among(order, wanted);
    if (!result) return false;
    // Elimination prefers source packets even to free ones, which can make more reads than a whole basis.
    const auto paid_reads = std::ranges::count_if(result->reads, [&](unsigned read) { return read >= free; });
    if (free + paid_reads > code_.source_packets()) {
      order = independent_among(code_, question_.held, order);
      result = eliminate_among(order, wanted);
    }
    for (unsigned& read : result->reads) read = name_of(order[read]);
    program_.assign(product_by(std::move(result->mix)), std::move(result->reads), wanted);
    return true;
  }

  // `order` has indices into the held packets, and the result's reads are indices into it.
  std::optional<Elimination::Result> eliminate_among(const std::vector<unsigned>& order,
                                                     const std::vector<unsigned>& wanted) const {
    const std::vector<Held> held = held_at(question_.held, order);
    const Elimination elimination(code_, held, wanted);
    if (!elimination.undetermined().empty()) return std::nullopt;
    return elimination.result();
  }

  const Code& code_;
  const Question& question_;
  BlockQuestions parts_;
  unsigned originals_;
  Program program_;
};

}  // namespace

Transform Solution::transform() const {
  std::vector<unsigned> places(reads_.size());
  std::iota(places.begin(), places.end(), 0U);
  return transform(places.size(), places);
}

Transform Solution::transform(std::size_t inputs, std::span<const unsigned> places) const {
  return transform(inputs, places, wanted_);
}

Transform Solution::transform(std::size_t inputs, std::span<const unsigned> places,
                              std::span<const unsigned> some_wanted) const {
  std::vector<Program::Input> given(reads_.size());
  for (std::size_t i = 0; i < given.size(); ++i) given[i] = {read_names_[i], places[i]};
  return program_.only_for(some_wanted).link(inputs, given, some_wanted);
}

std::optional<Solution> solve_packets(const Code& code, const Question& question) {
  std::optional<Solution> solution = Solver(code, question).run();
  if (!solution || question.costs.empty() || !needs_elimination(code, question.held)) return solution;

  // Elimination and the blocks both prefer plain packets to cheap ones, so the cheapest basis may cost less.
  const std::vector<unsigned> basis = independent_among(code, question.held, all_indices(question.held));
  const std::vector<Held> held = held_at(question.held, basis);
  std::optional<Solution> other = Solver(code, {.held = held, .wanted = question.wanted}).run();
  if (!other) return solution;
  other->reindex(basis);
  return total_cost(*other, code, question) < total_cost(*solution, code, question) ? std::move(other)
                                                                                    : std::move(solution);
}

std::vector<unsigned> undetermined_packets(const Code& code, std::span<const Held> held,
                                           std::span<const unsigned> wanted) {
  const BlockQuestions parts(code, {held, wanted});
  std::vector<unsigned> open;
  for (unsigned block = 0; block < parts.blocks.size(); ++block) {
    const LayerQuestion& part = parts.blocks[block];
    std::vector<unsigned> found;
    if (code.layout() == Layout::layered) {
      found = undetermined_in(CodeInternals::layers(code), part);
    } else if (part.held.size() < code.source_packets() / parts.blocks.size()) {
      // In an MDS code, too few packets determine no other.
      found = part.wanted;
    }
    for (const unsigned packet : parts.within_code(std::move(found), block)) open.push_back(packet);
  }
  if (!open.empty() && !all_originals(held)) open = Elimination(code, held, open).undetermined();
  std::ranges::sort(open);
  return open;
}

unsigned rank_of_originals(const Code& code, std::span<const Held> held) {
  const BlockQuestions parts(code, {held, {}});
  const std::size_t full = code.source_packets() / parts.blocks.size();
  std::size_t rank = 0;
  for (const LayerQuestion& part : parts.blocks) {
    // The packets of a layered code are part of an MDS code only node by node.
    rank += code.layout() == Layout::layered ? rank_in(CodeInternals::layers(code), part.held)
                                             : std::min(part.held.size(), full);
  }
  return static_cast<unsigned>(rank);
}

}  // namespace regrow
