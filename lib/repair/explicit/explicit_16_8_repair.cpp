#include "repair/explicit/explicit_16_8_repair.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "matrix/elimination.hpp"
#include "matrix/generators.hpp"
#include "repair/model/factorise.hpp"

namespace regrow {
namespace {

// With this seed, each node of the (16,8) code has a first draw that serves all six pairs of lost packets.
constexpr std::uint64_t explicit_seed = 1;
constexpr unsigned explicit_draws = 16;

// Each row of the first helper's mix fixes a vector modulo the damaged node's span, and every further helper
// that sends that vector gives the damaged node one equation in its own packets.
std::optional<std::vector<Recipe::Send>> aligned_sends(const Block& block, unsigned damaged,
                                                       const std::vector<unsigned>& helpers, Random& random) {
  const std::size_t equations = block.slots_in(PacketState::wanted, damaged).size();
  const std::size_t partners = helpers.size() - 1;
  const Slots all = block.survivors(helpers.front());
  const std::size_t most_sent = (equations + partners - 1) / partners;

  std::vector<Recipe::Send> sends{
      {helpers.front(), all, random_matrix(block.field(), most_sent, all.size(), random)}};
  Rows vectors = block.broadcasts(sends);
  for (std::size_t partner = 0; partner < std::min(partners, equations); ++partner) {
    vectors.resize((equations - partner + partners - 1) / partners);
    Rows both = block.rows_of(helpers[partner + 1], all);
    both.append(block.rows_of(damaged, all));
    const auto solution = solve(both, vectors);
    if (!solution) return std::nullopt;
    sends.push_back({helpers[partner + 1], all, columns_of(*solution, 0, all.size())});
  }
  return sends;
}

// A helper may send any basis of its broadcasts. In the one that factorised_recipe() picks, the first packets
// of a wholly lost node are plain sums of what is heard, which spares half of the rebuild's products at
// (4,2).
Recipe in_cheaper_bases(const Block& block, const std::vector<Recipe::Send>& sends, unsigned damaged,
                        const Matrix& mix) {
  std::vector<Slots> sources(block.nodes());
  Matrix solution(block.field(), mix.rows(), sends.size() * block.packets);
  std::size_t first_broadcast = 0;
  std::size_t first_source = 0;
  for (const Recipe::Send& send : sends) {
    const Matrix terms = columns_of(mix, first_broadcast, send.packets()) * send.mix;
    for (std::size_t row = 0; row < terms.rows(); ++row) {
      std::ranges::copy(terms.row(row), solution.row(row).subspan(first_source).begin());
    }
    sources[send.node] = send.reads;
    first_broadcast += send.packets();
    first_source += send.reads.size();
  }
  std::vector<Slots> lost(block.nodes());
  lost[damaged] = block.slots_in(PacketState::wanted, damaged);
  return factorised_recipe(solution, sources, lost);
}

}  // namespace

std::string why_not_explicit(const Block& block) {
  const Design& design = *block.design;
  if (design.k != 2) return concat("needs k = 2, not ", design.k);
  if (design.options.layout != Layout::dense) return "needs the dense layout";
  if (!design.minimum_storage()) return "needs a code at minimum storage";
  const std::size_t damaged = block.nodes_with(PacketState::wanted).size();
  return damaged == 1 ? "" : concat("repairs one node at a time, not ", damaged);
}

std::optional<Recipe> explicit_recipe(const Block& block) {
  const unsigned damaged = block.nodes_with(PacketState::wanted).front();
  std::vector<unsigned> helpers;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    if (block.sendable(node).size() == block.packets) helpers.push_back(node);
  }
  if (helpers.size() < 2) return std::nullopt;

  const Slots lost = block.slots_in(PacketState::wanted, damaged);
  const Slots kept = block.survivors(damaged);
  Random random(explicit_seed);
  for (unsigned tries = 0; tries < explicit_draws; ++tries) {
    auto sends = aligned_sends(block, damaged, helpers, random);
    if (!sends) return std::nullopt;
    Rows known = block.broadcasts(*sends);
    known.append(block.rows_of(damaged, kept));
    if (auto mix = solve(known, block.rows_of(damaged, lost))) {
      if (kept.empty()) return in_cheaper_bases(block, *sends, damaged, *mix);
      Recipe recipe;
      recipe.sends = std::move(*sends);
      recipe.rebuilds.push_back({damaged, lost, kept, std::move(*mix)});
      return recipe;
    }
  }
  return std::nullopt;
}

}  // namespace regrow
