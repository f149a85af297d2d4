// Codes and inventories.
#include "c/convert.hpp"
#include "c/objects.hpp"

using namespace regrow::c;

regrow_status regrow_code_create(const regrow_code_options* options, regrow_code** result,
                                 const regrow_run_options* run) {
  return create(result, [&] { return code_of(require(options, "options"), 1, run); });
}

void regrow_code_destroy(regrow_code* code) { delete code; }

regrow_status regrow_code_describe(const regrow_code* code, regrow_code_options* options) {
  return guard([&] { *require(options, "options") = code_options(require(code, "code")->code, 0); });
}

unsigned regrow_code_packets(const regrow_code* code) { return code == nullptr ? 0 : code->code.packets(); }

unsigned regrow_code_source_packets(const regrow_code* code) {
  return code == nullptr ? 0 : code->code.source_packets();
}

const char* regrow_code_caveat(const regrow_code* code) {
  return code == nullptr ? "" : code->caveat.c_str();
}

const uint32_t* regrow_code_coefficients(const regrow_code* code, unsigned node, unsigned slot) {
  return or_zero([&] { return require(code, "code")->code.coefficients(node, slot).data(); });
}

regrow_status regrow_code_encode(const regrow_code* code, const uint8_t* const* source,
                                 uint8_t* const* parity, size_t bytes) {
  return guard([&] {
    const regrow::Code& held = require(code, "code")->code;
    const unsigned parity_packets = held.n() * held.packets() - held.source_packets();
    held.encode(span_of(source, held.source_packets(), "source"), span_of(parity, parity_packets, "parity"),
                bytes);
  });
}

regrow_status regrow_code_encode_node(const regrow_code* code, unsigned node, const uint8_t* const* source,
                                      uint8_t* const* stored, size_t bytes) {
  return guard([&] {
    const regrow::Code& held = require(code, "code")->code;
    held.encode_node(node, span_of(source, held.source_packets(), "source"),
                     span_of(stored, held.packets(), "stored"), bytes);
  });
}

regrow_status regrow_inventory_create(const regrow_code* code, regrow_inventory** result) {
  return create(result, [&] { return regrow::Inventory(require(code, "code")->code); });
}

regrow_status regrow_inventory_copy(const regrow_inventory* inventory, regrow_inventory** result) {
  return create(result, [&] { return require(inventory, "inventory")->inventory; });
}

regrow_status regrow_inventory_from_reports(const regrow_buffer* reports, size_t count,
                                            regrow_inventory** result) {
  return create(result, [&] {
    std::vector<regrow::Bytes> present;
    for (const regrow::ByteView report : views_of(reports, count, "reports")) {
      if (!report.empty()) present.emplace_back(report.begin(), report.end());
    }
    return regrow::Inventory::from_reports(present);
  });
}

void regrow_inventory_destroy(regrow_inventory* inventory) { delete inventory; }

regrow_status regrow_inventory_node_report(const regrow_inventory* inventory, unsigned node,
                                           regrow_buffer* report) {
  return guard([&] {
    regrow_buffer& output = emptied(report, "report");
    output = copy_of(require(inventory, "inventory")->inventory.node_report(node));
  });
}

regrow_status regrow_inventory_code(const regrow_inventory* inventory, regrow_code** result) {
  return create(result, [&] { return require(inventory, "inventory")->inventory.code(); });
}

regrow_status regrow_inventory_lose(regrow_inventory* inventory, unsigned node, unsigned slot) {
  return guard([&] { require(inventory, "inventory")->inventory.lose(node, slot); });
}

regrow_status regrow_inventory_lose_node(regrow_inventory* inventory, unsigned node) {
  return guard([&] { require(inventory, "inventory")->inventory.lose_node(node); });
}

regrow_status regrow_inventory_restore(regrow_inventory* inventory, unsigned node, unsigned slot) {
  return guard([&] { require(inventory, "inventory")->inventory.restore(node, slot); });
}

int regrow_inventory_is_lost(const regrow_inventory* inventory, unsigned node, unsigned slot) {
  return or_zero([&] { return require(inventory, "inventory")->inventory.is_lost(node, slot) ? 1 : 0; });
}

int regrow_inventory_is_original(const regrow_inventory* inventory, unsigned node, unsigned slot) {
  return or_zero([&] { return require(inventory, "inventory")->inventory.is_original(node, slot) ? 1 : 0; });
}

regrow_status regrow_inventory_rank(const regrow_inventory* inventory, unsigned* rank) {
  return guard([&] {
    *require(rank, "rank") = 0;
    *rank = require(inventory, "inventory")->inventory.rank();
  });
}
