#include <algorithm>
#include <regrow/correction.hpp>
#include <regrow/transform.hpp>

#include "base/arguments.hpp"
#include "base/buffer.hpp"
#include "base/lists.hpp"
#include "code/correction/error_locator.hpp"
#include "field/elements.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

/// Wrong packets that share parity checks, as those of one stripe do.
struct SuspectGroup {
  std::vector<unsigned> packets;
  std::vector<unsigned> checks;
};

class PacketCorrector {
 public:
  using Check = std::function<bool(std::size_t, ByteView)>;

  PacketCorrector(const Matrix& coefficients, Outputs packets, std::size_t bytes, const Check& is_right)
      : rows_(coefficients), packets_(packets), bytes_(bytes), is_right_(is_right) {
    for (unsigned packet = 0; packet < packets.size(); ++packet) {
      (is_right(packet, {packets[packet], bytes}) ? right_ : wrong_).push_back(packet);
    }
  }

  /// Each packet that is put right frees a check for the others, so this goes on while any is.
  std::vector<std::size_t> run() {
    std::vector<std::vector<unsigned>> tried;
    for (std::size_t before = 0; !wrong_.empty() && wrong_.size() != before;) {
      before = wrong_.size();
      const Rows checks = find_checks();
      for (const SuspectGroup& group : find_groups(checks)) {
        if (contains(tried, group.packets)) continue;
        tried.push_back(group.packets);
        // With as many runs of zeros as checks, nothing is left to show that they were data after all.
        if (!correct(checks, group, Zeros::data)) correct(checks, group, Zeros::wiped);
      }
    }
    return {wrong_.begin(), wrong_.end()};
  }

 private:
  /// A row for each packet and a column for each check. With the right packets first, a wrong one that they
  /// determine gets a check to itself.
  Rows find_checks() const {
    std::vector<unsigned> order = right_;
    order.insert(order.end(), wrong_.begin(), wrong_.end());
    std::vector<unsigned> place(order.size());
    for (unsigned i = 0; i < order.size(); ++i) place[order[i]] = i;
    return dual_of(rows_.select(order)).select(place);
  }

  std::vector<SuspectGroup> find_groups(const Rows& checks) const {
    std::vector<SuspectGroup> groups;
    for (unsigned check = 0; check < checks.columns(); ++check) {
      const auto is_checked = [&](unsigned packet) { return checks.get(packet, check) != 0; };
      SuspectGroup joined{{}, {check}};
      std::ranges::copy_if(wrong_, std::back_inserter(joined.packets), is_checked);
      if (joined.packets.empty()) continue;
      std::erase_if(groups, [&](const SuspectGroup& group) {
        if (std::ranges::none_of(group.packets, is_checked)) return false;
        for (const unsigned packet : group.packets) add_once(joined.packets, packet);
        joined.checks.insert(joined.checks.end(), group.checks.begin(), group.checks.end());
        return true;
      });
      std::ranges::sort(joined.packets);
      groups.push_back(std::move(joined));
    }
    return groups;
  }

  /// Whether it put any packet right.
  bool correct(const Rows& checks, const SuspectGroup& group, Zeros zeros) {
    Matrix sums(rows_.field(), group.checks.size(), packets_.size());
    Rows columns(rows_.field(), group.packets.size(), group.checks.size());
    for (std::size_t i = 0; i < group.checks.size(); ++i) {
      for (std::size_t packet = 0; packet < packets_.size(); ++packet) {
        sums(i, packet) = checks.get(packet, group.checks[i]);
      }
      for (std::size_t j = 0; j < group.packets.size(); ++j) columns.set(j, i, sums(i, group.packets[j]));
    }

    std::vector<std::uint8_t*> buffers(group.checks.size() + group.packets.size());
    const std::size_t stride = round_up(bytes_, Buffer::alignment);
    std::uint8_t* const room = scratch_.reserve(buffers.size() * stride);
    for (std::size_t i = 0; i < buffers.size(); ++i) buffers[i] = room + i * stride;
    const Outputs syndromes = Outputs(buffers).first(group.checks.size());
    const Outputs trials = Outputs(buffers).last(group.packets.size());
    Transform(sums).apply(packets_, syndromes, bytes_);
    for (std::size_t j = 0; j < trials.size(); ++j)
      std::copy_n(packets_[group.packets[j]], bytes_, trials[j]);
    remove_errors(columns, syndromes, trials, bytes_, zeros);

    const std::size_t wrong_before = wrong_.size();
    for (std::size_t j = 0; j < trials.size(); ++j) {
      const unsigned packet = group.packets[j];
      if (!is_right_(packet, {trials[j], bytes_})) continue;
      std::copy_n(trials[j], bytes_, packets_[packet]);
      std::erase(wrong_, packet);
      right_.push_back(packet);
    }
    return wrong_.size() < wrong_before;
  }

  Rows rows_;
  Outputs packets_;
  std::size_t bytes_;
  const Check& is_right_;
  std::vector<unsigned> right_;
  std::vector<unsigned> wrong_;  // In rising order.
  Buffer scratch_;
};

}  // namespace

std::vector<std::size_t> correct_packets(
    const Matrix& coefficients, Outputs packets, std::size_t bytes,
    const std::function<bool(std::size_t packet, ByteView bytes)>& is_right) {
  require_count("packets", coefficients.rows(), packets.size());
  if (!is_right) refuse("packets cannot be corrected without a check that says which are right");
  require_whole_words("the packet length", bytes, coefficients.field().word_bytes());
  if (const auto null = std::ranges::find(packets, nullptr); null != packets.end()) {
    refuse("packet ", null - packets.begin(), " is null; leave out a packet that is wholly lost");
  }
  return PacketCorrector(coefficients, packets, bytes, is_right).run();
}

}  // namespace regrow
