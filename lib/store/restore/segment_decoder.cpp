#include "store/restore/segment_decoder.hpp"

#include <algorithm>
#include <regrow/decoder.hpp>

#include "base/lists.hpp"
#include "store/format/coefficients.hpp"

namespace regrow {
namespace {

/// The column of the only non-zero element, if that is 1.
std::optional<std::size_t> lone_one(std::span<const Element> row) {
  const auto is_set = [](Element element) { return element != 0; };
  const auto first = std::find_if(row.begin(), row.end(), is_set);
  if (first == row.end() || *first != 1 || std::any_of(first + 1, row.end(), is_set)) return {};
  return first - row.begin();
}

}  // namespace

SegmentDecoder::SegmentDecoder(std::span<const NodeReader> nodes)
    : nodes_(nodes),
      code_(nodes[0].file().code),
      fingerprinter_(code_.field()),
      records_(2 * std::size_t{code_.source_packets()}),
      packets_(code_.source_packets()) {}

bool SegmentDecoder::decode(std::uint64_t segment) {
  for (const Search search : {Search::no, Search::yes}) {
    search_ = search;
    // A table may itself be wrong, so one that rejects packets gives way to any that differs from it.
    std::vector<std::uint64_t> tried;
    table_rejected_any_ = true;
    for (unsigned shard = 0; shard < code_.n() * code_.units() && table_rejected_any_; ++shard) {
      if (!nodes_[shard / code_.units()].read_table(segment, shard % code_.units(), search, table_)) continue;
      if (contains(tried, table_.payload.checksum)) continue;
      tried.push_back(table_.payload.checksum);
      has_table_ = true;
      if (decode_with_table(segment)) return true;
    }
    has_table_ = false;
    if (tried.empty() && search == Search::yes) return decode_with_table(segment);
  }
  return false;
}

bool SegmentDecoder::decode_with_table(std::uint64_t segment) {
  table_rejected_any_ = false;
  std::vector<Mark> marks;
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    marks.push_back(fetch(segment, packet, records_[packet]));
    packets_[packet] = records_[packet].payload;
  }
  if (std::all_of(marks.begin(), marks.end(), [](Mark mark) { return mark == original_mark; })) return true;
  const bool as_before = solution_ && solution_->leading_marks == marks && fetch_extras(segment);
  return (as_before || solve(segment, marks)) &&
         apply_solution(nodes_[0].file().geometry.packet_bytes(segment));
}

Mark SegmentDecoder::fetch(std::uint64_t segment, unsigned packet, Record& record) {
  const NodeReader& node = nodes_[packet / code_.packets()];
  const unsigned slot = packet % code_.packets();
  if (!node.read_packet(segment, slot, search_, record)) return lost_mark;
  if (has_table_ &&
      !fingerprinter_.matches(record.payload.bytes, record.coefficients.bytes, table_.payload.bytes)) {
    table_rejected_any_ = true;
    return lost_mark;
  }
  return node.mark(slot, record.coefficients.checksum);
}

bool SegmentDecoder::fetch_extras(std::uint64_t segment) {
  std::size_t next = packets_.size();
  return std::all_of(solution_->extras.begin(), solution_->extras.end(), [&](const Pick& extra) {
    return fetch(segment, extra.packet, records_[next++]) == extra.mark;
  });
}

bool SegmentDecoder::solve(std::uint64_t segment, const std::vector<Mark>& leading_marks) {
  Decoder decoder(code_);
  std::vector<Pick> extras;
  std::vector<std::size_t> inputs;
  for (unsigned packet = 0; packet < code_.n() * code_.packets() && !decoder.complete(); ++packet) {
    const bool is_extra = packet >= packets_.size();
    const std::size_t index = is_extra ? packets_.size() + extras.size() : packet;
    const Mark mark = is_extra ? fetch(segment, packet, records_[index]) : leading_marks[packet];
    if (mark == lost_mark) continue;
    if (!decoder.add(unpack_coefficients(code_.field(), records_[index].coefficients.bytes))) continue;
    inputs.push_back(index);
    if (is_extra) extras.push_back({packet, mark});
  }
  if (!decoder.complete()) return false;

  const Matrix matrix = decoder.matrix();
  std::vector<std::optional<std::size_t>> plain;
  std::vector<Element> other_rows;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    plain.push_back(lone_one(matrix.row(row)));
    if (!plain.back()) other_rows.insert(other_rows.end(), matrix.row(row).begin(), matrix.row(row).end());
  }
  const Matrix others(code_.field(), other_rows.size() / matrix.columns(), matrix.columns(), other_rows);
  solution_ =
      Solution{leading_marks, std::move(extras), std::move(inputs), std::move(plain), Transform(others)};
  return true;
}

bool SegmentDecoder::apply_solution(std::size_t bytes) {
  std::vector<const std::uint8_t*> inputs;
  for (const std::size_t index : solution_->inputs) inputs.push_back(records_[index].payload.bytes.data());
  std::vector<std::uint8_t*> outputs(solution_->others.outputs());
  std::uint8_t* const restored = restored_.reserve(outputs.size() * bytes);
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = restored + i * bytes;
  solution_->others.apply(inputs, outputs, bytes);

  auto output = outputs.begin();
  for (std::size_t source = 0; source < packets_.size(); ++source) {
    if (const std::optional<std::size_t> input = solution_->plain[source]) {
      packets_[source] = records_[solution_->inputs[*input]].payload;
      continue;
    }
    packets_[source] = Summed({*output++, bytes});
    if (has_table_ && fingerprinter_.of(packets_[source].bytes) !=
                          load<Fingerprint>(&table_.payload.bytes[source * fingerprint_bytes])) {
      return false;
    }
  }
  return true;
}

}  // namespace regrow
