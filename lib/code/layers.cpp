#include "code/layers.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "base/fail.hpp"
#include "field/scalar.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

// The `unknown` packets as a mix of the `known` ones, given a row of checks for every packet.
Matrix solve_checks(const Rows& checks, const std::vector<unsigned>& unknown,
                    const std::vector<unsigned>& known, std::size_t columns) {
  const Rows unknown_checks = checks.select(unknown);
  // Only a forged shard has a constant that was never checked.
  if (rank_of(unknown_checks) < unknown.size()) refuse("the constant of this layered code gives no code");
  const Matrix shares = solve(unknown_checks, checks.select(known)).value();
  Matrix mix(checks.field(), unknown.size(), columns);
  for (std::size_t row = 0; row < unknown.size(); ++row) {
    for (std::size_t i = 0; i < known.size(); ++i) mix(row, known[i]) = shares(i, row);
  }
  return mix;
}

Rows powers_of(Field field, const std::vector<Element>& points, unsigned count) {
  const Scalars scalars(field);
  Rows powers(field, points.size(), count);
  for (std::size_t row = 0; row < points.size(); ++row) {
    Element power = 1;
    for (unsigned column = 0; column < count; ++column) {
      powers.set(row, column, power);
      power = scalars.multiply(power, points[row]);
    }
  }
  return powers;
}

std::vector<unsigned> packets_between(unsigned first, unsigned end) {
  std::vector<unsigned> packets(end - first);
  std::iota(packets.begin(), packets.end(), first);
  return packets;
}

struct LayerToSolve {
  std::vector<unsigned> unknown;
  std::vector<unsigned> known;
};

// The smallest layer whose checks are just enough for the packets that it lacks.
std::optional<LayerToSolve> next_layer(const Layers& layers, const std::vector<bool>& known) {
  std::optional<LayerToSolve> best;
  for (unsigned layer = 0; layer < layers.count(); ++layer) {
    LayerToSolve split;
    for (const unsigned packet : layers.packets_of(layer)) {
      (known[packet] ? split.known : split.unknown).push_back(packet);
    }
    if (split.unknown.size() != layers.slots()) continue;
    if (!best || split.known.size() < best->known.size()) best = std::move(split);
  }
  return best;
}

}  // namespace

Layers::Membership Layers::membership(unsigned node) const {
  const unsigned small = n_ / count();
  const unsigned large_groups = n_ % count();
  const unsigned in_large = large_groups * (small + 1);
  if (node < in_large) return {node / (small + 1), node % (small + 1)};
  return {large_groups + (node - in_large) / small, (node - in_large) % small};
}

bool Layers::holds(unsigned layer, unsigned node, unsigned slot) const {
  const unsigned group = membership(node).group;
  return layer == group || layer == (slot == group ? m_ : slot);
}

std::vector<unsigned> Layers::packets_of(unsigned layer) const {
  std::vector<unsigned> packets = packets_between(0, n_ * m_);
  std::erase_if(packets, [&](unsigned packet) { return !holds(layer, packet / m_, packet % m_); });
  return packets;
}

std::vector<Element> Layers::points(Field field, Element constant) const {
  const Rows powers = powers_of(field, {constant}, n_ * m_);
  std::vector<Element> points;
  for (unsigned node = 0; node < n_; ++node) {
    const auto [group, member] = membership(node);
    for (unsigned slot = 0; slot < m_; ++slot) {
      points.push_back(powers.get(0, (member * count() + group) * m_ + slot));
    }
  }
  return points;
}

Matrix Layers::checks(Field field, Element constant) const {
  const Rows powers = powers_of(field, points(field, constant), m_);
  Matrix checks(field, powers.size(), std::size_t{m_} * m_);
  for (unsigned layer = 0; layer < m_; ++layer) {
    for (const unsigned packet : packets_of(layer)) {
      powers.read(packet, checks.row(packet).subspan(std::size_t{layer} * m_, m_));
    }
  }
  return checks;
}

Matrix layered_parity(const Layers& layers, Field field, Element constant) {
  const unsigned packets = layers.nodes() * layers.slots();
  const unsigned source = packets - layers.slots() * layers.slots();
  return solve_checks(Rows(layers.checks(field, constant)), packets_between(source, packets),
                      packets_between(0, source), source);
}

std::vector<EncodingStage> encoding_stages(const Layers& layers, Field field, Element constant) {
  const unsigned packets = layers.nodes() * layers.slots();
  const unsigned source = packets - layers.slots() * layers.slots();
  const Rows layer_checks = powers_of(field, layers.points(field, constant), layers.slots());
  std::vector<bool> known(source, true);
  known.resize(packets);

  std::vector<EncodingStage> stages;
  while (const auto layer = next_layer(layers, known)) {
    stages.push_back({layer->unknown, solve_checks(layer_checks, layer->unknown, layer->known, packets)});
    for (const unsigned packet : layer->unknown) known[packet] = true;
  }

  // Where the parity nodes span three groups, no layer can be solved alone.
  std::vector<unsigned> rest = packets_between(source, packets);
  std::erase_if(rest, [&](unsigned packet) { return known[packet]; });
  if (rest.empty()) return stages;
  const Matrix parity = layered_parity(layers, field, constant);
  Matrix mix(field, rest.size(), packets);
  for (std::size_t row = 0; row < rest.size(); ++row) {
    std::ranges::copy(parity.row(rest[row] - source), mix.row(row).begin());
  }
  stages.push_back({std::move(rest), std::move(mix)});
  return stages;
}

}  // namespace regrow
