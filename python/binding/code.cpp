#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

// Codes and inventories. An inventory is changed only under the GIL, so a call that lets go of the GIL works
// on a copy.
namespace regrow::python {
namespace {

const Code& code_of(const Keywords& given) { return given.held<Code>("code"); }
Inventory& inventory_of(const Keywords& given) { return given.held<Inventory>("inventory"); }
unsigned node_of(const Keywords& given) { return given.count<unsigned>("node"); }
unsigned slot_of(const Keywords& given) { return given.count<unsigned>("slot"); }

py::object make_code(const Keywords& given) {
  const CodeOptions options = given.code_options();
  return py::cast(long_call(given, [&](const RunOptions& run) { return Code(options, run); }));
}

py::object generator_matrix(const Keywords& given) {
  const Code& code = code_of(given);
  return to_python(long_call(given, [&](const RunOptions&) { return code.generator(); }));
}

/// Makes the parity, or with the keyword `node` the packets of that node.
py::object encode_packets(const Keywords& given) {
  const Code& code = code_of(given);
  const std::optional<unsigned> node = given.maybe_count<unsigned>("node");
  PacketCall packets(given, code.field().word_bytes());
  const auto source = packets.read("source", code.source_packets());
  const auto made = packets.write(node ? code.packets() : code.n() * code.packets() - code.source_packets());
  {
    const WithoutGil released;
    if (node) {
      code.encode_node(*node, source, made, packets.bytes());
    } else {
      code.encode(source, made, packets.bytes());
    }
  }
  return packets.result();
}

py::object inventory_from_reports(const Keywords& given) {
  std::vector<Bytes> reports;
  const BorrowedList borrowed = given.buffers("reports");
  for (const ByteView report : borrowed.views) {
    if (!report.empty()) reports.emplace_back(report.begin(), report.end());
  }
  return py::cast(long_call(given, [&](const RunOptions&) { return Inventory::from_reports(reports); }));
}

py::object held_coefficients(const Keywords& given) {
  const Inventory& inventory = inventory_of(given);
  const std::span<const Element> row = inventory.coefficients(node_of(given), slot_of(given));
  return row.empty() ? py::none() : to_python(Matrix(inventory.code().field(), 1, row.size(), row));
}

py::object inventory_rank(const Keywords& given) {
  const Inventory copy = inventory_of(given);
  return to_python(long_call(given, [&](const RunOptions&) { return copy.rank(); }));
}

py::object weak_packets(const Keywords& given) {
  const Inventory copy = inventory_of(given);
  return to_python(long_call(given, [&](const RunOptions& run) { return copy.weak_packets(run); }));
}

template <auto member>
py::object change_packet(const Keywords& given) {
  (inventory_of(given).*member)(node_of(given), slot_of(given));
  return py::none();
}

template <auto member>
py::object ask_about_packet(const Keywords& given) {
  return py::bool_((inventory_of(given).*member)(node_of(given), slot_of(given)));
}

void define_inventory(py::module_& module) {
  define_class<Inventory>(module, "Inventory");
  define(module, "make_inventory", [](const Keywords& given) { return py::cast(Inventory(code_of(given))); });
  define(module, "copy_inventory",
         [](const Keywords& given) { return py::cast(Inventory(inventory_of(given))); });
  define(module, "inventory_from_reports", inventory_from_reports);
  define(module, "inventory_code",
         [](const Keywords& given) { return to_python(inventory_of(given).code()); });
  define(module, "node_report",
         [](const Keywords& given) { return to_python(inventory_of(given).node_report(node_of(given))); });
  define(module, "held_coefficients", held_coefficients);
  define(module, "is_lost", ask_about_packet<&Inventory::is_lost>);
  define(module, "is_original", ask_about_packet<&Inventory::is_original>);
  define(module, "lose", change_packet<&Inventory::lose>);
  define(module, "restore", change_packet<&Inventory::restore>);
  define(module, "lose_node", [](const Keywords& given) -> py::object {
    inventory_of(given).lose_node(node_of(given));
    return py::none();
  });
  define(module, "inventory_rank", inventory_rank);
  define(module, "weak_packets", weak_packets);
}

}  // namespace

void define_code(py::module_& module) {
  define_class<Code>(module, "Code");
  define(module, "make_code", make_code);
  define(module, "resolved_code", [](const Keywords& given) { return to_python(code_of(given)); });
  define(module, "node_packets", [](const Keywords& given) { return to_python(code_of(given).packets()); });
  define(module, "source_packets",
         [](const Keywords& given) { return to_python(code_of(given).source_packets()); });
  define(module, "code_caveat",
         [](const Keywords& given) -> py::object { return py::str(code_of(given).caveat()); });
  define(module, "generator_matrix", generator_matrix);
  define(module, "encode_packets", encode_packets);
  define_inventory(module);
}

}  // namespace regrow::python
