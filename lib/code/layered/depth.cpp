#include "code/layered/depth.hpp"

#include <numeric>

#include "base/fail.hpp"
#include "code/layered/layer_constant.hpp"

namespace regrow {
namespace {

// Empty if a node may hold this many packets.
std::string why_too_large(const CodeOptions& wanted, std::uint64_t packets) {
  const auto past = [](std::string_view what, std::uint64_t count, std::uint64_t limit) {
    return concat(what, " ", count, ", and the limit is ", limit);
  };
  const unsigned parity = wanted.n - wanted.k;
  if (packets > max_packets) return past("the packets of a node would be", packets, max_packets);
  if (packets * wanted.k > max_source_packets) {
    return past("the source packets of a segment would be", packets * wanted.k, max_source_packets);
  }
  if (wanted.depth.value_or(1) > 1) {
    if (packets * parity <= max_deep_parity_packets) return "";
    return past("the parity packets of a segment would be", packets * parity, max_deep_parity_packets);
  }
  const std::uint64_t coefficients = packets * packets * wanted.n * wanted.k;
  return coefficients <= max_coefficients ? ""
                                          : past("the coefficients would be", coefficients, max_coefficients);
}

// Empty if the code can be made at this depth.
std::string why_not_at(CodeOptions wanted, unsigned depth) {
  if (depth > max_depth) return concat("the limit is depth ", max_depth);
  if (depth > 1 && wanted.n - wanted.k == 1) return "with n - k = 1 every depth is the same code";
  wanted.depth = depth;
  const std::uint64_t slots = layer_shape(wanted).slots();
  const std::uint64_t packets = wanted.packets ? *wanted.packets : default_layered_packets(wanted);
  if (std::string cause = why_too_large(wanted, std::max(packets, slots)); !cause.empty()) return cause;
  if (packets % slots != 0) {
    return concat("packets is ", packets, ", and must be a multiple of (", base_name(wanted),
                  ")^depth = ", slots);
  }
  return can_find_layer_constant(layer_shape(wanted)) ? "" : "it has too many sets of nodes to check";
}

}  // namespace

LayerShape layer_shape(const CodeOptions& wanted) {
  return {wanted.n, wanted.k, wanted.helpers.value_or(wanted.n - 1) + 1 - wanted.k, wanted.depth.value_or(1)};
}

std::string_view base_name(const CodeOptions& wanted) { return wanted.helpers ? "helpers - k + 1" : "n - k"; }

std::uint64_t default_layered_packets(const CodeOptions& wanted) {
  const std::uint64_t slots = layer_shape(wanted).slots();
  const std::uint64_t units = wanted.units;
  return why_too_large(wanted, slots * units).empty() ? slots * units : std::lcm(slots, units);
}

void check_depth(const CodeOptions& wanted) {
  const unsigned asked = wanted.depth.value_or(1);
  if (asked == 1) return;
  const std::string cause = why_not_at(wanted, asked);
  if (cause.empty()) return;
  // The nearest lower depth, or else the nearest higher one, which has fewer nodes on each axis.
  unsigned nearest = 0;
  for (unsigned depth = 1; depth <= max_depth && (depth < asked || nearest == 0); ++depth) {
    if (why_not_at(wanted, depth).empty()) nearest = depth;
  }
  refuse("there is no (", wanted.n, ",", wanted.k, ") code of depth ", asked, ": ", cause, "; ",
         nearest != 0 ? concat("use depth ", nearest) : "no depth would work, so use the interleaved layout");
}

}  // namespace regrow
