// Asks the bound how much repair traffic a little more storage buys.
#include <iostream>
#include <regrow/error.hpp>
#include <regrow/tradeoff.hpp>

int main() {
  // Any 10 of 14 nodes decode, and a damaged node keeps three of its four disks.
  const regrow::Tradeoff curve({.n = 14, .k = 10, .rho = {3, 4}});
  std::cout << "Reed-Solomon sends " << curve.reed_solomon().traffic.to_string() << " of the file\n";
  for (const regrow::TradeoffPoint& corner : curve.corners()) {
    std::cout << "storing " << corner.storage.to_string() << " in " << curve.smallest_code(corner).packets
              << " packets a node sends " << corner.traffic.to_string() << '\n';
  }

  try {
    curve.least_traffic({1, 11});  // Ten such nodes would hold less than the file.
    return 1;
  } catch (const regrow::Error& error) {
    std::cout << error.what() << '\n';
  }
}
