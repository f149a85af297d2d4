#include <numeric>
#include <regrow/reed_solomon.hpp>

#include "base/arguments.hpp"
#include "matrix/point_products.hpp"
#include "reed_solomon/coder.hpp"

namespace regrow {
namespace {

constexpr unsigned max_buffers = 1 << 16;
// GF(2^32) has no butterflies, so its matrices are formed whole.
constexpr unsigned max_buffers_in_field_32 = 1 << 10;

// What to do about a code that is too wide for field 8 or 32.
std::string advice_on_width(unsigned n, Generator generator) {
  if (n > max_buffers) return "; no field takes so many";
  if (generator != Generator::backblaze) return "; use field 16";
  return "; field 16 takes it for new data, but cannot read klauspost's shards: above 256 that library "
         "writes "
         "Leopard's bytes, which would decode wrongly, with no error";
}

Field check_reed_solomon(unsigned n, unsigned k, Generator generator, unsigned width) {
  if (static_cast<unsigned>(generator) > static_cast<unsigned>(Generator::backblaze)) {
    refuse("the generator is none of its enumeration's");
  }
  const Field field(width);
  const unsigned limit = width == 8 ? 256 : width == 16 ? max_buffers : max_buffers_in_field_32;
  if (n > limit && width == 8) {
    refuse("this code needs a field of ", n, " elements, and GF(2^8) has 256", advice_on_width(n, generator));
  }
  if (n > limit && width == 32) {
    refuse("n is ", n, ", and in GF(2^32) the limit is ", limit, advice_on_width(n, generator));
  }
  if (n < 1 || n > limit) refuse("n is ", n, "; it must be from 1 to the limit of ", limit);
  if (k < 1 || k > n) refuse("k is ", k, "; it must be from 1 to n = ", n);
  return field;
}

}  // namespace

void ReedSolomon::ClosedForm::require_enough(std::size_t survivors) const {
  if (survivors < k) fail(ErrorKind::unrecoverable, survivors, " buffers are left, and decoding needs ", k);
}

Transform ReedSolomon::ClosedForm::recovery(BufferList available, BufferList wanted) const {
  require_count("available buffers", k, available.size());
  return stripe.recovery(available, wanted);
}

std::vector<unsigned> ReedSolomon::ClosedForm::sources(std::vector<unsigned> survivors, Outputs) const {
  return reads(std::move(survivors), {});
}

std::vector<unsigned> ReedSolomon::ClosedForm::reads(std::vector<unsigned> survivors, BufferList) const {
  require_enough(survivors.size());
  survivors.resize(k);
  return survivors;
}

// Buffer p holds a polynomial's value times own_factor(p) / P(data, p), where P(S, p) is the product of p + q
// over the other points q of S. Plain values of a polynomial have the weights 1 / P(buffers, p).
std::vector<Element> ReedSolomon::ClosedForm::check_weights(BufferList buffers) const {
  std::vector<unsigned> data(k);
  std::iota(data.begin(), data.end(), 0U);
  std::vector<unsigned> finite(buffers.begin(), buffers.end());
  std::erase(finite, stripe.infinity());
  std::vector<Element> weights = point_products(field, buffers, data, finite);
  const Scalars scalars(field);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] =
        scalars.divide(buffers[i] == stripe.infinity() ? 1 : weights[i], stripe.own_factor(buffers[i]));
  }
  return weights;
}

ReedSolomon::ReedSolomon(unsigned n, unsigned k, Generator generator, unsigned field)
    : ReedSolomon(
          std::make_shared<const ClosedForm>(n, k, generator, check_reed_solomon(n, k, generator, field))) {}

ReedSolomon::ReedSolomon(const std::shared_ptr<const ClosedForm>& form) : LinearCode(form), form_(form) {}

Code ReedSolomon::as_code(unsigned packets) const {
  return Code({.n = n(),
               .k = k(),
               .packets = packets,
               .field = field().width(),
               .generator = form_->generator,
               .lose = packets});
}

}  // namespace regrow
