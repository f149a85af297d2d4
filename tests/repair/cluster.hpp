#pragma once

#include <regrow/repair.hpp>
#include <vector>

#include "code/encoded.hpp"
#include "repair/rank_oracle.hpp"

namespace regrow {
struct Recipe;
}  // namespace regrow

namespace regrow::test {

/// The payloads of one segment on all nodes. Source packet j begins with the j-th unit vector, so every
/// payload spells its true coefficients, whatever the planner believes.
class Cluster {
 public:
  explicit Cluster(const CodeOptions& options);

  const Code& code() const { return inventory_.code(); }
  const Inventory& inventory() const { return inventory_; }
  const Packets& packets() const { return packets_; }
  const Packets& last_broadcasts() const { return broadcasts_; }
  /// Whether every packet is there, and as it was encoded.
  bool pristine() const { return packets_ == encoded_; }

  void lose(unsigned node, const std::vector<unsigned>& slots);
  void lose_node(unsigned node);
  void lose_randomly(unsigned node, unsigned count, Random& random);
  /// Replaces a packet with one of `source`.
  void copy_packet(Place place, const Cluster& source, Place source_place);
  /// Gives those nodes the packets that they have in `before`.
  void bring_back(const Cluster& before, const std::vector<unsigned>& nodes);

  /// Runs the four steps, with reports and the plan serialised, and each sender shown only what it reads.
  RepairPlan repair(const RepairOptions& options = {});
  void carry_out(const RepairPlan& plan);

  /// What the payloads spell; empty for a lost packet.
  std::vector<Vector> vectors() const;
  /// Whether every set of nodes has the rank that the bound asks of it, counting one for each lost packet.
  bool sound() const;
  bool decodes_from(const std::vector<unsigned>& nodes) const;

 private:
  Inventory inventory_;
  Packets encoded_;
  Packets packets_;
  Packets broadcasts_;
};

Inventory inventory_of(const Code& code, const std::vector<Vector>& vectors);

/// Records in the inventory the coefficients of the packets that the recipe rebuilds.
void apply_recipe(const Recipe& recipe, Inventory& inventory);

/// The inventory's coefficients; empty for a lost packet.
std::vector<Vector> vectors_of(const Inventory& inventory);

/// How many of that many random sets of k nodes have too low a rank.
unsigned failing_sets(const Code& code, const std::vector<Vector>& vectors, unsigned sets, Random& random);

bool has_note(const std::vector<std::string>& notes, std::string_view words);

/// Cluster::sound(), for any vectors.
bool keeps_least_ranks(const Code& code, const std::vector<Vector>& vectors);

/// Whether the survivors of every design loss have full rank, counting one for each packet already lost.
bool survives_design_losses(const Code& code, const std::vector<Vector>& vectors);

}  // namespace regrow::test
