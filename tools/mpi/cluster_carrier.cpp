#include "mpi/cluster_files.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow::mpi {
namespace {

/// Folders may have been swapped, so node I need not be on rank I.
unsigned rank_of_node(const NodeReader& node) { return node_of_folder(node.location().folder).value(); }

/// Has each rank work on its own shards. Work that needs the shards of several ranks in one place, such as
/// locating errors, falls back to the base class, and its bytes then pass through the leader.
class ClusterCarrier final : public FolderCarrier {
 public:
  ClusterCarrier(ClusterFiles& files, const StoredFile& file, const std::vector<NodeLocation>& locations)
      : FolderCarrier(files, file, locations), cluster_(files), just_the_file_{file} {}

  std::vector<NodeScan> scan(std::span<const NodeReader> nodes, bool quick, Crew crew) override {
    std::map<unsigned, std::optional<NodeLocation>> locations;
    for (const NodeReader& node : nodes) locations[rank_of_node(node)] = location_on_rank(node);
    const Bytes file = write_plan({&just_the_file_, 1});
    std::map<unsigned, Bytes> requests;
    for (unsigned rank = 0; rank < cluster_.ranks(); ++rank)
      requests[rank] = Caller::request<&NodeServer::scan>(file, locations[rank], quick);
    const std::map<unsigned, Bytes> replies = cluster_.caller.ask(requests);

    std::vector<NodeScan> scans;
    for (const NodeReader& node : nodes) {
      const unsigned rank = rank_of_node(node);
      if (locations[rank]) {
        const auto [report, shard_repair, faults] =
            Caller::result_of<NodeServer::Scanned>(rank, replies.at(rank));
        scans.push_back({parse_report(report).at(0).nodes[0], shard_repair, faults});
      } else {
        scans.push_back(Carrier::scan({&node, 1}, quick, crew)[0]);
        needs_leader_ |= rank < cluster_.ranks();
        if (rank >= cluster_.ranks())
          scans.back().faults = {describe_missing_ranks() +
                                 "; the others count as lost unless --away or --skip names them"};
      }
    }
    return scans;
  }

  RepairTally carry_out(const FileSchedule& schedule, std::span<const NodeReader> nodes,
                        std::span<const NodeScan> scans, const Corrections& corrections, Crew crew) override {
    std::vector<unsigned> ranks;
    for (const NodeReader& node : nodes) ranks.push_back(rank_of_node(node));
    for (const unsigned node : schedule.mended_nodes) {
      if (ranks[node] >= cluster_.ranks())
        refuse(describe_missing_ranks(), "; start one for each node, or give --away ", node, " or --skip ",
               node);
    }
    if (needs_leader_ || !corrections.empty())
      return Carrier::carry_out(schedule, nodes, scans, corrections, crew);

    std::map<unsigned, Bytes> requests{
        {0, Caller::request<&NodeServer::rebuild>(write_plan({&schedule, 1}), ranks)}};
    for (unsigned rank = 1; rank < cluster_.ranks(); ++rank) requests[rank] = requests[0];
    RepairTally tally;
    for (const auto& [rank, reply] : cluster_.caller.ask(requests)) {
      const auto [notes, fault, is_unwritable] = Caller::result_of<NodeServer::Rebuilt>(rank, reply);
      merge_notes(tally.notes, notes);
      if (!fault) continue;
      const unsigned node = std::ranges::find(nodes, rank, rank_of_node)->node();
      if (is_unwritable) throw UnwritableNode(node, {ErrorKind::io, *fault});
      tally.failures.try_emplace(node, ErrorKind::io, *fault);
    }
    return tally;
  }

 private:
  /// Nothing if its rank was not started, or if a shard of the node has strayed into another's folder.
  std::optional<NodeLocation> location_on_rank(const NodeReader& node) const {
    NodeLocation location = node.location();
    if (rank_of_node(node) >= cluster_.ranks()) return {};
    for (std::vector<std::string>& paths : location.copies) {
      for (std::string& path : paths) {
        if (parent_folder(path) != location.folder) return {};
        path = cluster_.on_its_rank(path);
      }
    }
    location.folder = cluster_.on_its_rank(location.folder);
    return location;
  }

  std::string describe_missing_ranks() const {
    const StoredFile& file = just_the_file_.file;
    return concat("'", file.name, "' has ", file.code.n(), " nodes, but only ", cluster_.ranks(),
                  " ranks were started");
  }

  ClusterFiles& cluster_;
  FileSchedule just_the_file_;
  bool needs_leader_ = false;
};

}  // namespace

MakeCarrier cluster_carriers(ClusterFiles& files) {
  return [&files](FileSystem& /*same_files*/, const StoredFile& file,
                  const std::vector<NodeLocation>& locations) {
    return std::make_unique<ClusterCarrier>(files, file, locations);
  };
}

}  // namespace regrow::mpi
