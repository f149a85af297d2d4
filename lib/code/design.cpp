#include "code/design.hpp"

#include <algorithm>
#include <numeric>

#include "base/fail.hpp"
#include "bound/cut_set.hpp"
#include "code/layered/layer_constant.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t default_coefficients = 1 << 20;
constexpr unsigned max_default_explicit_nodes = 20;

void require_range(std::string_view name, unsigned value, unsigned most, std::string_view limit = "") {
  if (value < 1 || value > most) refuse(name, " is ", value, "; it must be from 1 to ", limit, most);
}

void check_nodes(const CodeOptions& wanted) {
  require_range("n", wanted.n, max_nodes, "the limit of ");
  require_range("k", wanted.k, wanted.n, "n = ");
  require_range("units", wanted.units, max_packets, "the limit of ");
  if (wanted.r == 1 && !wanted.beta) return;
  require_range("r", wanted.r, wanted.n - 1, "n - 1 = ");
  if (!wanted.beta && wanted.n - wanted.r < wanted.k) {
    refuse("r = ", wanted.r, " leaves ", wanted.n - wanted.r,
           " whole nodes, and minimum storage needs k = ", wanted.k,
           "; lower r, or give beta for a code that stores more");
  }
}

// Depth 1 gives way to a choice of another layout, as a caller may have taken the options of a layered code
// and changed just that.
bool is_layered(const CodeOptions& wanted) {
  if (wanted.layout == Layout::layered || wanted.layer_constant) return true;
  return wanted.depth && (*wanted.depth != 1 || !wanted.layout);
}

// Naming all the nodes that could help gives the code that leaves `helpers` unset, and so it must be stored
// as that code is. Layers are made for one lost node whatever r is, so for them that means n - 1.
CodeOptions with_checked_helpers(CodeOptions wanted) {
  if (!wanted.helpers) return wanted;
  const unsigned helpers = *wanted.helpers;
  const unsigned whole = wanted.n - wanted.r;
  if (helpers > whole)
    refuse("helpers is ", helpers, ", but only n - r = ", whole, " nodes are left to help");
  if (helpers == whole && (wanted.r == 1 || !is_layered(wanted))) {
    wanted.helpers.reset();
  } else if (is_layered(wanted) && helpers <= wanted.k) {
    refuse("helpers is ", helpers, ", and a layered code saves traffic only with more than k = ", wanted.k);
  } else if (!wanted.beta && helpers < wanted.k) {
    refuse("helpers is ", helpers, ", and minimum storage needs at least k = ", wanted.k);
  } else if (helpers == 0) {
    refuse("helpers is 0; it must be at least 1");
  }
  return wanted;
}

std::optional<unsigned> nearest_helpers(CodeOptions options) {
  const unsigned most = std::min(options.n, max_nodes);
  const unsigned asked = std::min(options.helpers.value_or(0), most);
  for (unsigned step = 1; step <= 2 * most; ++step) {
    // One more, one fewer, two more, and so on. Below zero it wraps, and is passed over.
    options.helpers = step % 2 == 1 ? asked + (step + 1) / 2 : asked - step / 2;
    if (*options.helpers >= most) continue;
    try {
      return Design(options).helpers;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::invalid) throw;
    }
  }
  return std::nullopt;
}

void check_layered(const CodeOptions& wanted) {
  if (wanted.layout.value_or(Layout::layered) != Layout::layered) {
    refuse(wanted.layer_constant ? "a layer constant" : "a depth",
           " belongs to the layered layout, and no other takes one");
  }
  if (wanted.generator)
    refuse("a generator is the matrix of interleaved stripes, so the layered layout takes none");
  if (wanted.beta) refuse("the layered layout is for minimum storage, so it takes no beta");
  const LayerShape shape = layer_shape(wanted);
  require_range(concat(base_name(wanted), " of a layered code"), shape.base, max_layer_base, "the limit of ");
  require_range("(n - k) * (helpers - k + 1) of a layered code", shape.checks() * shape.base,
                max_layer_base * max_layer_base, "the limit of ");
  if (wanted.depth == 0U) refuse("depth is 0; it must be at least 1");
  check_depth(wanted);
  if (wanted.packets && *wanted.packets % shape.base != 0) {
    refuse("packets is ", *wanted.packets, ", and the layered layout needs a multiple of ", base_name(wanted),
           " = ", shape.base);
  }
  if (wanted.layer_constant) require_range("the layer constant", *wanted.layer_constant, max_layer_constant);
}

// A loss is repaired at the bound if n - k divides it, so that is the default share of a unit or half a node.
// Nodes that do not help are left out of that n.
unsigned default_packets(const CodeOptions& wanted) {
  if (is_layered(wanted)) return static_cast<unsigned>(default_layered_packets(wanted));
  const unsigned taking_part = wanted.helpers ? *wanted.helpers + wanted.r : wanted.n;
  const unsigned parity = std::max(taking_part, wanted.k + 1) - wanted.k;
  unsigned most = std::min(parity * std::max(wanted.units, 2U), max_packets);
  while (std::uint64_t{most} * most * wanted.n * wanted.k > default_coefficients) --most;
  const unsigned both = std::lcm(parity, wanted.units);
  const unsigned step = both <= most ? both : wanted.units;
  return std::max(most / step, 1U) * step;
}

std::vector<unsigned> ranks_to_keep(const Design& design, std::optional<unsigned> beta) {
  std::vector<unsigned> ranks;
  if (beta) {
    if (*beta == 0) {
      refuse("beta is 0, but a node that repairs itself needs no regenerating code; give beta 1, or use ",
             "Reed-Solomon across the nodes and again within each");
    }
    require_range("beta", *beta, design.packets, "packets = ");
    const RepairRound round{design.n, design.k, design.r, design.packets, design.lose, *beta, design.helpers};
    for (const std::uint64_t rank : least_ranks(round)) ranks.push_back(static_cast<unsigned>(rank));
  } else {
    for (unsigned nodes = 0; nodes <= design.k; ++nodes) ranks.push_back(nodes * design.packets);
  }
  return ranks;
}

// The bound has room for repairs by helpers that together cannot decode. The planner could not vouch for
// those, as what it verifies is the rank of sets of nodes, and it repairs only from survivors of full rank.
void check_reach(const Design& design) {
  if (design.options.helpers &&
      design.least_ranks[std::min(design.helpers, design.k)] < design.source_packets) {
    refuse("helpers is ", design.helpers, ", and so few nodes may not hold all the data between them");
  }
}

void check_size(const Design& design) {
  if (design.source_packets > max_source_packets) {
    refuse("a segment would have ", design.source_packets, " source packets, and the limit is ",
           max_source_packets, "; use fewer packets or units");
  }
  const std::uint64_t coefficients = std::uint64_t{design.n} * design.packets * design.source_packets;
  if (design.depth == 1 && coefficients > max_coefficients) {
    refuse("n * packets * source packets is ", coefficients, ", and the limit is ", max_coefficients,
           "; use fewer packets or units");
  }
}

Layout choose_layout(const Design& design, const CodeOptions& wanted) {
  const auto is_past = [](auto choice, auto last) {
    return choice && static_cast<unsigned>(*choice) > static_cast<unsigned>(last);
  };
  if (is_past(wanted.layout, Layout::layered) || is_past(wanted.generator, Generator::backblaze)) {
    refuse("the layout or the generator is none of its enumeration's");
  }
  if (is_layered(wanted)) return Layout::layered;
  if (wanted.generator && wanted.layout == Layout::dense) {
    refuse("a generator is the matrix of interleaved stripes, so the dense layout takes none");
  }
  if (!design.minimum_storage()) {
    if (wanted.generator || wanted.layout == Layout::interleaved) {
      refuse("the interleaved layout and its generators need minimum storage, k * packets = ",
             design.k * design.packets, " source packets; this beta allows ", design.source_packets);
    }
    return Layout::dense;
  }
  if (wanted.layout) return *wanted.layout;
  const bool explicit_repair = design.k == 2 && design.n >= 4 && design.n <= max_default_explicit_nodes;
  return explicit_repair && !wanted.generator ? Layout::dense : Layout::interleaved;
}

unsigned choose_field(const Design& design, const CodeOptions& wanted, Layout layout) {
  // A deep code is never searched, so it takes the smallest field in which it has a constant.
  if (design.depth > 1) return Field(wanted.field.value_or(8)).width();
  // The dense generator's points are powers of 2, which never reach zero.
  const std::uint64_t points = layout == Layout::dense ? design.n * design.packets + 1 : design.n;
  unsigned least = 8;
  while (points > std::uint64_t{1} << least) least *= 2;

  if (wanted.field) {
    const unsigned width = Field(*wanted.field).width();
    if (width < least) {
      refuse("this code needs a field of ", points, " elements, and GF(2^", width, ") has ", 1U << width,
             "; use field ", least,
             wanted.generator == Generator::backblaze ? concat(", but only for new data: ", klauspost_differs)
                                                      : "");
    }
    if (width == 8 && wanted.sampled && !design.verifiable(width)) {
      refuse("sampled repairs in GF(2^8) would leave one set of nodes in 256 unable to decode; use field 32");
    }
    return width;
  }

  const std::uint64_t sets = design.sets_to_check(design.n);
  // Off minimum storage, one loss in about 2^width is unlucky and costs a packet more.
  if (least == 8 && design.minimum_storage() && Design::searchable(sets, 8)) return 8;
  if (wanted.sampled && !Design::searchable(sets, 16)) return 32;
  return design.verifiable(16) ? std::max(least, 16U) : least;
}

// Sets the constant. Unless the caller named the field, it takes another if that is the way to have one.
void choose_layer_constant(Design& design, const CodeOptions& wanted) {
  const unsigned preferred = design.options.field.value_or(0);
  for (const unsigned width : {preferred, 16U, 32U}) {
    const auto constant = find_layer_constant(design, width);
    if (!constant) {
      if (wanted.layer_constant && (wanted.field || design.depth == 1)) break;
      continue;
    }
    if (wanted.field && width != preferred) {
      refuse("no layered (", design.n, ",", design.k, ") code is known in GF(2^", preferred, "); use field ",
             width);
    }
    design.options.field = width;
    design.options.layer_constant = constant;
    return;
  }
  if (wanted.layer_constant) {
    refuse("the layer constant ", *wanted.layer_constant, " is not known to let any ", design.k, " of ",
           design.n, " nodes decode in GF(2^", preferred, "); leave it unset");
  }
  if (design.depth > 1) {
    refuse("no constant was found for a (", design.n, ",", design.k, ") code of depth ", design.depth,
           "; use another depth");
  }
  refuse("a layered (", design.n, ",", design.k,
         ") code has too many sets of nodes to check; use fewer nodes, ",
         "n - k <= 4 with n <= 127, or the interleaved layout");
}

}  // namespace

void refuse_layer_constant() { refuse("the constant of this layered code gives no code"); }

Design::Design(const CodeOptions& given, Origin origin) : n(given.n), k(given.k), r(given.r) {
  check_nodes(given);
  const CodeOptions wanted = with_checked_helpers(given);
  options = wanted;
  helpers = wanted.helpers.value_or(n - r);
  if (is_layered(wanted)) check_layered(wanted);
  depth = wanted.depth.value_or(1);
  packets = wanted.packets ? *wanted.packets : default_packets(wanted);
  require_range("packets", packets, max_packets, "the limit of ");
  if (packets % wanted.units != 0) {
    refuse("packets is ", packets, ", which ", wanted.units, " units cannot share equally");
  }
  const unsigned parts = is_layered(wanted) ? wanted.units : std::max(wanted.units, 2U);
  lose = wanted.lose.value_or(std::max(packets / parts, 1U));
  require_range("lose", lose, packets, "packets = ");
  least_ranks = ranks_to_keep(*this, wanted.beta);
  source_packets = least_ranks.back();
  check_reach(*this);
  check_size(*this);

  const Layout layout = choose_layout(*this, wanted);
  options.packets = packets;
  options.lose = lose;
  options.layout = layout;
  options.depth = layout == Layout::layered ? std::optional(depth) : std::nullopt;
  if (layout == Layout::interleaved) options.generator = wanted.generator.value_or(Generator::cauchy);
  options.field = choose_field(*this, wanted, layout);
  block_slots = layout == Layout::dense ? packets : 1;
  if (layout == Layout::layered) block_slots = static_cast<unsigned>(layer_shape(wanted).slots());
  if (layout == Layout::layered && origin == Origin::caller) choose_layer_constant(*this, wanted);
}

Design design_or_advice(const CodeOptions& options) {
  try {
    return Design(options);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::invalid || !options.helpers) throw;
    if (const auto helpers = nearest_helpers(options))
      refuse(error.what(), "; helpers = ", *helpers, " would work");
    throw;
  }
}

}  // namespace regrow
