#include <regrow/reed_solomon.hpp>

#include "code/arguments.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

Rows rows_of(const Code& code, std::span<const unsigned> buffers) {
  Rows rows(code.field(), buffers.size(), code.k());
  for (std::size_t i = 0; i < buffers.size(); ++i) rows.assign(i, code.coefficients(buffers[i], 0));
  return rows;
}

std::vector<bool> mark_once(std::span<const unsigned> buffers, unsigned n) {
  std::vector<bool> marked(n);
  for (const unsigned buffer : buffers) {
    require_index("buffer", buffer, n);
    if (marked[buffer]) refuse("buffer ", buffer, " is listed twice");
    marked[buffer] = true;
  }
  return marked;
}

}  // namespace

ReedSolomon::ReedSolomon(unsigned n, unsigned k, Generator generator, unsigned field)
    : whole_({.n = n, .k = k, .packets = 1, .field = field, .generator = generator}) {}

void ReedSolomon::decode(Outputs buffers, std::span<const unsigned> lost, std::size_t bytes) const {
  require_count("buffers", n(), buffers.size());
  const std::vector<bool> is_lost = mark_once(lost, n());
  if (lost.size() > n() - k()) {
    fail(ErrorKind::unrecoverable, n() - lost.size(), " buffers are left, and decoding needs ", k());
  }

  std::vector<unsigned> available;
  std::vector<unsigned> wanted;
  std::vector<const std::uint8_t*> inputs;
  std::vector<std::uint8_t*> outputs;
  for (unsigned buffer = 0; buffer < n(); ++buffer) {
    if (is_lost[buffer] && buffers[buffer] != nullptr) {
      wanted.push_back(buffer);
      outputs.push_back(buffers[buffer]);
    } else if (!is_lost[buffer] && available.size() < k()) {
      available.push_back(buffer);
      inputs.push_back(buffers[buffer]);
    }
  }
  recovery(available, wanted).apply(inputs, outputs, bytes);
}

Transform ReedSolomon::recovery(std::span<const unsigned> available, std::span<const unsigned> wanted) const {
  require_count("available buffers", k(), available.size());
  mark_once(available, n());
  mark_once(wanted, n());
  return Transform(solve(rows_of(whole_, available), rows_of(whole_, wanted)).value());
}

Code ReedSolomon::as_code(unsigned packets) const {
  CodeOptions options = whole_.options();
  options.packets = packets;
  options.lose = packets;
  return Code(options);
}

}  // namespace regrow
