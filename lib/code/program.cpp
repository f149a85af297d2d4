#include "code/program.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "base/cancellation.hpp"
#include "kernel/stages.hpp"

namespace regrow {
namespace {

Transform product_by_rows(const Matrix& matrix, const std::vector<unsigned>& rows) {
  constexpr std::size_t work_of_factor = 32;
  cancellation_point(work_of_factor * rows.size() * matrix.columns());
  if (rows.size() == matrix.rows()) return Transform(matrix);
  Matrix part(matrix.field(), rows.size(), matrix.columns());
  for (std::size_t row = 0; row < rows.size(); ++row)
    std::ranges::copy(matrix.row(rows[row]), part.row(row).begin());
  return Transform(part);
}

}  // namespace

// Gives each packet a place among the inputs, the outputs or the scratch, and hands the steps to Stages.
class Program::Linker {
 public:
  Linker(const Program& program, std::size_t inputs, std::span<const Input> given,
         std::span<const unsigned> wanted)
      : program_(program),
        wanted_(wanted),
        stages_(program.field_, inputs, wanted.size()),
        copy_(Matrix::identity(program.field_, 1)),
        places_(program.packets_, nowhere),
        first_output_(program.packets_, nowhere),
        last_step_(program.packets_),
        in_scratch_(program.packets_),
        delivered_(wanted.size()) {
    for (const Input& input : given) places_[input.packet] = stages_.input(input.index);
    for (auto output = static_cast<unsigned>(wanted.size()); output-- > 0;) {
      first_output_[wanted[output]] = output;
    }
    for (const Step& step : program.steps_) {
      for (const unsigned packet : step.from) last_step_[packet] = &step;
      for (const unsigned packet : step.to) last_step_[packet] = &step;
    }
  }

  Transform run() {
    for (const Step& step : program_.steps_) append(step);
    for (unsigned output = 0; output < wanted_.size(); ++output) deliver(output);
    return stages_.finish();
  }

 private:
  static constexpr unsigned nowhere = ~0U;

  // Blocks that are alike follow one another, and share their tables.
  const Transform& prepared(const Step& step) {
    if (!last_transform_ || step.operation != last_prepared_->operation ||
        step.outputs != last_prepared_->outputs) {
      last_transform_ = step.operation->prepare(step.outputs);
      last_prepared_ = &step;
    }
    return *last_transform_;
  }

  void append(const Step& step) {
    from_.clear();
    to_.clear();
    for (const unsigned packet : step.from) from_.push_back(places_[packet]);
    for (const unsigned packet : step.to) to_.push_back(place_to_write(packet));
    if (step.adds) {
      stages_.add(prepared(step), from_, to_);
    } else {
      stages_.assign(prepared(step), from_, to_);
    }
    for (const unsigned packet : step.from) {
      // A wanted input is copied now, while it is in the cache.
      if (first_output_[packet] != nowhere) deliver(first_output_[packet]);
      if (in_scratch_[packet] && last_step_[packet] == &step) spare_.push_back(places_[packet]);
    }
  }

  Stages::Packet place_to_write(unsigned packet) {
    Stages::Packet& place = places_[packet];
    if (place != nowhere) return place;
    if (const unsigned output = first_output_[packet]; output != nowhere) {
      delivered_[output] = true;
      return place = stages_.output(output);
    }
    in_scratch_[packet] = true;
    if (spare_.empty()) return place = stages_.scratch();
    place = spare_.back();
    spare_.pop_back();
    return place;
  }

  void deliver(unsigned output) {
    if (delivered_[output]) return;
    delivered_[output] = true;
    const Stages::Packet to = stages_.output(output);
    stages_.assign(copy_, {&places_[wanted_[output]], 1}, {&to, 1});
  }

  const Program& program_;
  std::span<const unsigned> wanted_;
  Stages stages_;
  Transform copy_;
  const Step* last_prepared_ = nullptr;
  std::optional<Transform> last_transform_;
  // These four are by packet.
  std::vector<Stages::Packet> places_;
  std::vector<unsigned> first_output_;
  std::vector<const Step*> last_step_;
  std::vector<bool> in_scratch_;
  std::vector<bool> delivered_;  // By output.
  std::vector<Stages::Packet> spare_;
  std::vector<Stages::Packet> from_;
  std::vector<Stages::Packet> to_;
};

// Not a Lazy, under whose lock a long inversion could not be cancelled.
SharedOperation product_by(std::function<Matrix()> make) {
  const auto prepare = [make = std::move(make),
                        made = std::make_shared<std::optional<Matrix>>()](const std::vector<unsigned>& rows) {
    if (!*made) *made = make();
    return product_by_rows(**made, rows);
  };
  return std::make_shared<const Operation>(Operation{prepare});
}

SharedOperation product_by(Matrix matrix) {
  return std::make_shared<const Operation>(
      Operation{[matrix = std::move(matrix)](const std::vector<unsigned>& rows) {
        return product_by_rows(matrix, rows);
      }});
}

std::vector<unsigned> items_at(std::span<const unsigned> items, std::span<const unsigned> indices) {
  std::vector<unsigned> chosen(indices.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = items[indices[i]];
  return chosen;
}

void Program::assign(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to) {
  append(std::move(operation), std::move(from), std::move(to), false);
}

void Program::add(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to) {
  append(std::move(operation), std::move(from), std::move(to), true);
}

void Program::append(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to,
                     bool adds) {
  std::vector<unsigned> outputs(to.size());
  std::iota(outputs.begin(), outputs.end(), 0U);
  steps_.push_back({std::move(operation), std::move(outputs), std::move(from), std::move(to), adds});
}

Program Program::only_for(std::span<const unsigned> wanted) const {
  Program part(field_, packets_);
  std::vector<bool> needed(packets_);
  for (const unsigned packet : wanted) needed[packet] = true;
  std::for_each(steps_.rbegin(), steps_.rend(), [&](const Step& step) {
    std::vector<unsigned> kept;
    for (unsigned i = 0; i < step.to.size(); ++i) {
      if (needed[step.to[i]]) kept.push_back(i);
      if (!step.adds) needed[step.to[i]] = false;
    }
    if (kept.empty()) return;
    for (const unsigned packet : step.from) needed[packet] = true;
    part.steps_.push_back(
        {step.operation, items_at(step.outputs, kept), step.from, items_at(step.to, kept), step.adds});
  });
  std::ranges::reverse(part.steps_);
  return part;
}

std::size_t Program::factors() const {
  std::size_t factors = 0;
  for (const Step& step : steps_)
    factors += std::min(step.operation->factors, step.from.size() * step.to.size());
  return factors;
}

std::vector<unsigned> Program::needs(std::span<const unsigned> wanted) const {
  std::vector<bool> needed(packets_);
  for (const unsigned packet : wanted) needed[packet] = true;
  std::for_each(steps_.rbegin(), steps_.rend(), [&](const Step& step) {
    for (const unsigned packet : step.to) needed[packet] = step.adds;
    for (const unsigned packet : step.from) needed[packet] = true;
  });
  std::vector<unsigned> packets;
  for (unsigned packet = 0; packet < packets_; ++packet) {
    if (needed[packet]) packets.push_back(packet);
  }
  return packets;
}

Transform Program::link(std::size_t inputs, std::span<const Input> given,
                        std::span<const unsigned> wanted) const {
  const auto is_whole = [&](const Step& step) {
    const auto in_place = [&](const Input& input) { return step.from[input.index] == input.packet; };
    return step.from.size() == inputs && given.size() == inputs && std::ranges::all_of(given, in_place) &&
           std::ranges::equal(step.to, wanted);
  };
  if (steps_.size() == 1 && is_whole(steps_.front()))
    return steps_.front().operation->prepare(steps_.front().outputs);
  return Linker(*this, inputs, given, wanted).run();
}

}  // namespace regrow
