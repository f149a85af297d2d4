// Rebuilds a lost node for 4 bytes a byte, where Reed-Solomon takes 10, while another node is rebooting.
#include <cstdint>
#include <iostream>
#include <regrow/repair.hpp>
#include <vector>

int main() {
  // Any 12 of the 13 other nodes will do. At depth 5 no node depends on a particular one.
  const regrow::Code code({.n = 14, .k = 10, .depth = 5, .helpers = 12});
  const std::size_t bytes = 256;
  const unsigned lost = 3;
  const unsigned rebooting = 8;

  std::vector<regrow::Bytes> packets(code.n() * code.packets(), regrow::Bytes(bytes));
  std::vector<std::uint8_t*> all;
  for (regrow::Bytes& packet : packets) {
    for (std::size_t i = 0; i < bytes; ++i) packet[i] = static_cast<std::uint8_t>(all.size() * 7 + i);
    all.push_back(packet.data());
  }
  const regrow::Outputs stored(all);
  code.encode(stored.first(code.source_packets()), stored.subspan(code.source_packets()), bytes);
  const std::vector<regrow::Bytes> encoded = packets;

  regrow::Inventory inventory(code);
  inventory.lose_node(lost);
  for (unsigned slot = 0; slot < code.packets(); ++slot)
    packets[lost * code.packets() + slot].assign(bytes, 0);
  const regrow::RepairPlan plan = regrow::plan_repair(inventory, {.away = {rebooting}});

  // The helpers of a layered code compute nothing: they send packets as they are stored.
  std::vector<const std::uint8_t*> heard;
  for (const unsigned helper : plan.senders()) {
    for (const unsigned slot : plan.slots_read_to_send(helper))
      heard.push_back(stored[helper * code.packets() + slot]);
  }
  plan.rebuild(lost, heard, stored.subspan(lost * code.packets(), code.packets()), bytes);

  std::cout << plan.senders().size() << " helpers sent " << plan.sent_packets() << " packets for the "
            << code.packets() << " that were lost; Reed-Solomon sends " << plan.conventional_packets()
            << '\n';
  return packets == encoded && plan.sent_packets(rebooting) == 0 && plan.sent_packets() == 4 * code.packets()
             ? 0
             : 1;
}
