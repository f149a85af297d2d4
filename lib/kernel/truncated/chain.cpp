#include "kernel/truncated/chain.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace regrow::kernel {
namespace {

constexpr unsigned byte_levels = 8;

const std::uint8_t* table_of(Element factor, const StraightKernels& kernels) {
  return kernels.tables() + factor * kernels.table_bytes;
}

// Goes through a program's sums in order, and gives the next few to the first codelet that does just those.
class ChainWriter {
  using Program = StraightProgram<byte_levels>;
  using Term = TermIndex;

 public:
  ChainWriter(Chain& chain, CodeShape shape, const StraightKernels& kernels)
      : chain_(chain),
        kernels_(kernels),
        program_(StraightWriter<byte_levels>::encoding(shape.data, shape.parity)),
        last_uses_(program_.inputs + program_.length),
        rows_(last_uses_.size()),
        first_spare_(shape.data + shape.parity) {
    for (unsigned i = 0; i < program_.inputs; ++i) rows_[i] = static_cast<Term>(i);
    for (unsigned i = 0; i < program_.length; ++i)
      last_uses_[program_.sums[i].a] = last_uses_[program_.sums[i].b] = i;
  }

  void write() {
    while (done_ < program_.length) {
      const Codelet* const codelet =
          std::ranges::find_if(codelets, [&](const Codelet& one) { return fits(one); });
      add_link(*codelet, kernels_.codelet_runs[codelet - codelets]);
      done_ += codelet->length;
    }
  }

 private:
  // Leaves in terms_ what each of the codelet's terms stands for.
  bool fits(const Codelet& codelet) {
    const unsigned end = done_ + codelet.length;
    if (end > program_.length) return false;
    std::ranges::fill(terms_, no_term);
    const auto binds = [&](Term own, Term term) {
      if (own == no_term) return false;
      if (terms_[own] == no_term && term < program_.inputs + done_) terms_[own] = term;
      return terms_[own] == term;
    };
    for (unsigned i = 0; i < codelet.length; ++i) {
      const StraightSum& own = codelet.sums[i];
      const StraightSum& sum = program_.sums[done_ + i];
      if (!binds(own.a, sum.a) || !binds(own.b, sum.b) || (own.factor == 1) != (sum.factor == 1))
        return false;
      if (sum.factor != program_.sums[done_ + codelet.first_with_factor(own.factor)].factor) return false;
      terms_[own.result] = sum.result;
      const bool is_needed_outside = sum.is_output() || last_uses_[sum.result] >= end;
      if (is_needed_outside && !own.is_output()) return false;
    }
    return true;
  }

  void add_link(const Codelet& codelet, Link::Run run) {
    Link& link = chain_.links.emplace_back(Link{run});
    for (unsigned i = 0; i < codelet.length; ++i) {
      const StraightSum& sum = program_.sums[done_ + i];
      link.tables[i] = table_of(sum.factor, kernels_);
      if (!codelet.sums[i].is_output()) continue;
      link.outputs[codelet.sums[i].output] = rows_[sum.result] =
          sum.is_output() ? static_cast<Term>(program_.inputs + sum.output) : take_row();
    }
    for (unsigned i = 0; i < codelet.inputs; ++i) link.inputs[i] = rows_[terms_[i]];
    for (unsigned i = 0; i < codelet.inputs + codelet.length; ++i) {
      Term& row = rows_[terms_[i]];
      if (row >= first_spare_ && last_uses_[terms_[i]] < done_ + codelet.length)
        free_rows_.push_back(std::exchange(row, 0));
    }
    const StraightKernels::Costs& costs = kernels_.costs;
    chain_.work += std::max(costs.of_sums(codelet.length, codelet.products), codelet.outputs * costs.store);
  }

  // The row that was freed last is the likeliest to be in the cache.
  Term take_row() {
    if (free_rows_.empty()) return static_cast<Term>(first_spare_ + chain_.spare_rows++);
    const Term row = free_rows_.back();
    free_rows_.pop_back();
    return row;
  }

  Chain& chain_;
  const StraightKernels& kernels_;
  Program program_;
  std::vector<unsigned> last_uses_;  // For each term, the last sum that reads it.
  std::vector<Term> rows_;           // For each term that is in a row.
  std::vector<Term> free_rows_;
  std::size_t first_spare_;
  unsigned done_ = 0;
  Term terms_[Codelet::max_terms] = {};
};

}  // namespace

Chain::Chain(CodeShape shape, const StraightKernels& kernels) {
  std::make_unique<ChainWriter>(*this, shape, kernels)->write();
  // The links share out the prefetching of the packets, so that memory is kept busy all the time.
  const std::size_t packets = shape.data + shape.parity;
  for (std::size_t i = 0; i < 2 * links.size(); ++i) {
    links[i / 2].upcoming[i % 2] = static_cast<std::uint16_t>(i * packets / (2 * links.size()));
  }
}

Link scaling_link(std::size_t from, Element factor, std::size_t to, const StraightKernels& kernels) {
  const auto packet = static_cast<std::uint16_t>(std::min(from, to));
  return {kernels.codelet_runs[std::size(codelets) - 1],
          {table_of(factor, kernels)},
          {static_cast<std::uint16_t>(from)},
          {static_cast<std::uint16_t>(to)},
          {packet, packet}};
}

}  // namespace regrow::kernel
