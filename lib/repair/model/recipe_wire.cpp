#include "repair/model/recipe.hpp"

#include <algorithm>
#include <bit>

#include "code/code_wire.hpp"

namespace regrow {
namespace {

void write_slots(WireWriter& out, const std::vector<unsigned>& slots) {
  out.u16(slots.size());
  for (const unsigned slot : slots) out.u16(slot);
}

std::vector<unsigned> read_slots(WireReader& in, const Code& code) {
  const unsigned count = in.u16();
  in.require(count <= code.packets(), "it lists more slots than a node has");
  std::vector<unsigned> slots;
  while (slots.size() < count) {
    const unsigned slot = in.u16();
    in.require(slot < code.packets() && (slots.empty() || slot > slots.back()),
               "a slot is out of range or out of order");
    slots.push_back(slot);
  }
  return slots;
}

template <class Step>
unsigned read_node(WireReader& in, const Code& code, const std::vector<Step>& earlier) {
  const unsigned node = in.u16();
  in.require(node < code.n() && (earlier.empty() || node > earlier.back().node),
             "a node is out of range or out of order");
  return node;
}

bool overlap(const std::vector<unsigned>& left, const std::vector<unsigned>& right) {
  return std::any_of(left.begin(), left.end(),
                     [&](unsigned slot) { return std::binary_search(right.begin(), right.end(), slot); });
}

Recipe::Send read_send(WireReader& in, const Code& code, const Recipe& recipe) {
  const unsigned node = read_node(in, code, recipe.sends);
  auto reads = read_slots(in, code);
  const unsigned count = in.u16();
  // No rows stand for the packets as they are stored, which only a deep code's recipe may say.
  const bool unmixed = count == 0 && !reads.empty() && code.depth() > 1;
  in.require(unmixed || (count >= 1 && count <= reads.size()),
             "a node sends no packet, or more than it reads");
  in.require(recipe.sends.empty() || unmixed == recipe.unmixed(), "only some of its senders have a matrix");
  Matrix mix = read_matrix(in, code.field(), count, unmixed ? 0 : reads.size());
  return {node, std::move(reads), std::move(mix)};
}

Recipe::Rebuild read_rebuild(WireReader& in, const Code& code, const Recipe& recipe) {
  const unsigned node = read_node(in, code, recipe.rebuilds);
  auto slots = read_slots(in, code);
  auto reads = read_slots(in, code);
  in.require(!slots.empty(), "a node rebuilds no packet");
  in.require(!overlap(slots, reads), "a node reads a packet that it rebuilds");
  if (recipe.unmixed()) return {node, std::move(slots), std::move(reads), Matrix(code.field(), 0, 0)};
  Matrix mix = read_matrix(in, code.field(), slots.size(), recipe.sent_packets() + reads.size());

  std::size_t first = 0;
  for (const Recipe::Send& send : recipe.sends) {
    const bool must_be_unused = send.node == node && !overlap(slots, send.reads);
    for (std::size_t row = 0; must_be_unused && row < mix.rows(); ++row) {
      const auto own = mix.row(row).subspan(first, send.mix.rows());
      in.require(std::all_of(own.begin(), own.end(), [](Element factor) { return factor == 0; }),
                 "a node uses its own broadcast");
    }
    first += send.mix.rows();
  }
  return {node, std::move(slots), std::move(reads), std::move(mix)};
}

}  // namespace

void write_recipe(WireWriter& out, const Recipe& recipe) {
  out.u16(recipe.sends.size());
  for (const Recipe::Send& send : recipe.sends) {
    out.u16(send.node);
    write_slots(out, send.reads);
    out.u16(send.mix.rows());
    write_matrix(out, send.mix);
  }
  out.u16(recipe.rebuilds.size());
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    out.u16(rebuild.node);
    write_slots(out, rebuild.slots);
    write_slots(out, rebuild.reads);
    write_matrix(out, rebuild.mix);
  }
  out.u8(recipe.methods.size());
  for (const Method method : recipe.methods) out.u8(static_cast<unsigned>(method));
  out.u32(recipe.conventional_packets);
  out.u64(std::bit_cast<std::uint64_t>(recipe.failure_probability));
  out.u8(recipe.notes.size());
  for (const std::string& note : recipe.notes) out.blob(as_bytes(note));
}

Recipe read_recipe(WireReader& in, const Code& code) {
  Recipe recipe;
  for (unsigned left = in.u16(); left > 0; --left) recipe.sends.push_back(read_send(in, code, recipe));
  in.require(recipe.sent_packets() <= code.source_packets(), "it sends more than the whole segment");
  for (unsigned left = in.u16(); left > 0; --left) recipe.rebuilds.push_back(read_rebuild(in, code, recipe));
  for (unsigned left = in.u8(); left > 0; --left) {
    const auto method = static_cast<Method>(in.u8());
    in.require(method > Method::automatic && method <= Method::exact, "it names an unknown method");
    recipe.methods.push_back(method);
  }
  recipe.conventional_packets = in.u32();
  recipe.failure_probability = std::bit_cast<double>(in.u64());
  in.require(recipe.failure_probability >= 0 && recipe.failure_probability <= 1,
             "a probability is not between 0 and 1");
  for (unsigned left = in.u8(); left > 0; --left) {
    const ByteView note = in.blob();
    in.require(
        std::all_of(note.begin(), note.end(), [](std::uint8_t byte) { return byte >= ' ' && byte <= '~'; }),
        "a note is not plain text");
    recipe.notes.emplace_back(note.begin(), note.end());
  }
  return recipe;
}

}  // namespace regrow
