#include <regrow/reed_solomon.hpp>

#include "base/arguments.hpp"
#include "base/lazy.hpp"
#include "reed_solomon/stripe.hpp"

namespace regrow {
namespace {

constexpr unsigned max_buffers = 1 << 16;
// GF(2^32) has no butterflies, so its matrices are formed whole.
constexpr unsigned max_buffers_in_field_32 = 1 << 10;

Field check_reed_solomon(unsigned n, unsigned k, Generator generator, unsigned width) {
  if (n < 1 || n > max_buffers) refuse("n is ", n, "; it must be from 1 to the limit of ", max_buffers);
  if (k < 1 || k > n) refuse("k is ", k, "; it must be from 1 to n = ", n);
  if (static_cast<unsigned>(generator) > static_cast<unsigned>(Generator::backblaze)) {
    refuse("the generator is none of its enumeration's");
  }
  const Field field(width);
  if (n - 1 > field.max())
    refuse("this code needs a field of ", n, " elements, and GF(2^8) has 256; use field 16");
  if (width == 32 && n > max_buffers_in_field_32) {
    refuse("n is ", n, ", and in GF(2^32) the limit is ", max_buffers_in_field_32, "; use field 16");
  }
  return field;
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

struct ReedSolomon::Impl {
  Impl(unsigned n, unsigned k, Generator generator, Field field)
      : options{.n = n, .k = k, .field = field.width(), .generator = generator},
        stripe(field, n, k, generator) {}

  CodeOptions options;
  Stripe stripe;
  Lazy<Transform> encoding;
};

ReedSolomon::ReedSolomon(unsigned n, unsigned k, Generator generator, unsigned field)
    : impl_(std::make_shared<const Impl>(n, k, generator, check_reed_solomon(n, k, generator, field))) {}

unsigned ReedSolomon::n() const noexcept { return impl_->options.n; }
unsigned ReedSolomon::k() const noexcept { return impl_->options.k; }

void ReedSolomon::encode(Inputs data, Outputs parity, std::size_t bytes) const {
  require_count("source packets", k(), data.size());
  require_count("parity packets", n() - k(), parity.size());
  impl_->encoding.get([&] { return impl_->stripe.encoding(); }).apply(data, parity, bytes);
}

void ReedSolomon::decode(Outputs buffers, std::span<const unsigned> lost, std::size_t bytes) const {
  require_count("buffers", n(), buffers.size());
  if (impl_->stripe.restore_at_once(buffers, lost, bytes)) return;
  const std::vector<bool> is_lost = mark_once(lost, n());
  if (lost.size() > n() - k()) {
    fail(ErrorKind::unrecoverable, n() - lost.size(), " buffers are left, and decoding needs ", k());
  }

  std::vector<unsigned> available;
  std::vector<unsigned> wanted;
  std::vector<const std::uint8_t*> inputs;
  std::vector<std::uint8_t*> outputs;
  available.reserve(k());
  inputs.reserve(k());
  wanted.reserve(lost.size());
  outputs.reserve(lost.size());
  for (unsigned buffer = 0; buffer < buffers.size(); ++buffer) {
    if (is_lost[buffer] && buffers[buffer] != nullptr) {
      wanted.push_back(buffer);
      outputs.push_back(buffers[buffer]);
    } else if (!is_lost[buffer] && available.size() < k()) {
      available.push_back(buffer);
      inputs.push_back(buffers[buffer]);
    }
  }
  impl_->stripe.recovery(available, wanted).apply(inputs, outputs, bytes);
}

Transform ReedSolomon::recovery(std::span<const unsigned> available, std::span<const unsigned> wanted) const {
  require_count("available buffers", k(), available.size());
  mark_once(available, n());
  mark_once(wanted, n());
  return impl_->stripe.recovery(available, wanted);
}

Code ReedSolomon::as_code(unsigned packets) const {
  CodeOptions options = impl_->options;
  options.packets = packets;
  options.lose = packets;
  return Code(options);
}

}  // namespace regrow
