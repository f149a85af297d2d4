#include "code/solver.hpp"

#include <algorithm>
#include <numeric>

#include "code/by_elimination.hpp"
#include "code/design.hpp"
#include "code/layered/layer_steps.hpp"
#include "reed_solomon/stripe.hpp"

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
    for (LayerQuestion& block : blocks) block.nodes_mix = question.nodes_mix;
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
    if (!rest.empty()) {
      // A block's own answer is the last word, unless other packets mix the blocks.
      const bool may_help = code_.layout() == Layout::dense || !all_originals(question_.held);
      if (!may_help || !eliminate(rest)) return std::nullopt;
    }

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
    std::optional<BlockRecovery> recovery;
    for (unsigned block = 0; block < parts_.blocks.size(); ++block) {
      const LayerQuestion& part = parts_.blocks[block];
      if (part.wanted.empty()) continue;
      if (block == 0 || !same_question(part, parts_.blocks[block - 1])) recovery = recover(part);
      std::vector<unsigned> made = parts_.within_code(part.wanted, block);
      if (recovery) {
        program_.assign(recovery->transform, parts_.within_code(recovery->reads, block), std::move(made));
      } else {
        rest.insert(rest.end(), made.begin(), made.end());
      }
    }
    return rest;
  }

  std::optional<BlockRecovery> recover(const LayerQuestion& part) const {
    if (code_.layout() == Layout::layered) {
      const Layers& layers = CodeInternals::layers(code_);
      const auto route = route_through(layers, part);
      if (route) return recovery_along(*route, layers, part);
    }
    if (code_.layout() != Layout::interleaved || part.held.size() < code_.k()) return std::nullopt;
    std::vector<unsigned> reads(part.held.begin(), part.held.begin() + code_.k());
    std::ranges::sort(reads);
    Transform transform = CodeInternals::stripe(code_).recovery(reads, part.wanted);
    return BlockRecovery{std::move(reads), std::move(transform)};
  }

  bool eliminate(const std::vector<unsigned>& wanted) {
    // What is free or wanted goes first.
    std::vector<bool> is_wanted(originals_);
    for (const unsigned packet : question_.wanted) is_wanted[packet] = true;
    std::vector<unsigned> order(question_.held.size());
    std::iota(order.begin(), order.end(), 0U);
    const auto paid = std::stable_partition(order.begin(), order.end(), [&](unsigned index) {
      return index < question_.free || (name_of(index) < originals_ && is_wanted[name_of(index)]);
    });
    const auto free = static_cast<unsigned>(paid - order.begin());

    std::optional<Elimination::Result> result = eliminate_among(order, wanted);
    if (!result) return false;
    // Elimination prefers source packets even to free ones, which can make more reads than a whole basis.
    const auto paid_reads = std::ranges::count_if(result->reads, [&](unsigned read) { return read >= free; });
    if (free + paid_reads > code_.source_packets()) {
      order = independent_among(order);
      result = eliminate_among(order, wanted);
    }
    for (unsigned& read : result->reads) read = name_of(order[read]);
    program_.assign(Transform(result->mix), std::move(result->reads), wanted);
    return true;
  }

  // `order` has indices into the held packets, and the result's reads are indices into it.
  std::optional<Elimination::Result> eliminate_among(const std::vector<unsigned>& order,
                                                     const std::vector<unsigned>& wanted) const {
    std::vector<Held> held;
    held.reserve(order.size());
    for (const unsigned index : order) held.push_back(question_.held[index]);
    const Elimination elimination(code_, held, wanted);
    if (!elimination.undetermined().empty()) return std::nullopt;
    return elimination.result();
  }

  std::vector<unsigned> independent_among(const std::vector<unsigned>& order) const {
    Basis basis(code_.field(), code_.source_packets());
    std::vector<unsigned> independent;
    for (const unsigned index : order) {
      if (basis.add(coefficients_of(code_, question_.held[index]))) independent.push_back(index);
    }
    return independent;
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
  std::vector<Program::Input> given(reads_.size());
  for (std::size_t i = 0; i < given.size(); ++i) given[i] = {read_names_[i], places[i]};
  return program_.link(inputs, given, wanted_);
}

std::optional<Solution> solve_packets(const Code& code, const Question& question) {
  return Solver(code, question).run();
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
