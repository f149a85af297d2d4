#include <algorithm>
#include <cstring>

#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"
#include "binding/word_matrix.hpp"

// It is the package that converts other arrays to the field's words, and that words the refusals.
namespace regrow::python {
namespace {

Field field_of(const Keywords& given) { return Field(given.count<unsigned>("width")); }

template <auto member>
auto ask_matrix(const Keywords& given) {
  const Matrix matrix = matrix_under(given, "a");
  const WithoutGil released;
  return (matrix.*member)();
}

/// Returns `out`, or if that is None what `allocate` returns for the product's shape and the field's word.
/// Does nothing, and returns None, unless the matrices are ready, agree in shape, and leave `out` to itself.
/// It takes no keywords and builds no names, as a product of megabytes takes only tens of microseconds.
py::object multiply_matrices(unsigned width, py::handle a, py::handle b, py::handle out,
                             py::handle allocate) {
  const Field field(width);
  const WordMatrix left(a, field, PyBUF_SIMPLE);
  const WordMatrix right(b, field, PyBUF_SIMPLE);
  if (!left.is_ready() || !right.is_ready() || left.columns() != right.rows()) return py::none();
  if (left.rows() > right.columns()) return py::none();  // The package transposes such a product.
  const std::size_t bytes = right.columns() * field.word_bytes();
  py::object result = out.is_none() ? call(allocate, py::make_tuple(left.rows(), bytes, field.word_bytes()))
                                    : py::reinterpret_borrow<py::object>(out);
  const WordMatrix product(result, field, PyBUF_WRITABLE);
  if (!product.is_ready() || product.rows() != left.rows() || product.columns() != right.columns() ||
      product.overlaps(right)) {
    return py::none();
  }
  {
    const WithoutGil released;
    left.multiply(right, product);
  }
  return result;
}

/// The library's kernels multiply many words by one factor, so they cannot serve two arrays. This is long
/// multiplication, one bit of `b` at a time, on as many words at once as the compiler's vectors hold.
template <class Word>
void multiply_words(Field field, const std::uint8_t* a, const std::uint8_t* b, std::span<std::uint8_t> out) {
  constexpr std::size_t step = 16;
  using Vector [[gnu::vector_size(step)]] = Word;
  constexpr unsigned top = 8 * sizeof(Word) - 1;
  const auto overflow = static_cast<Word>(field.multiply(Element{1} << top, 2));
  const auto multiply = [&](std::size_t at, std::size_t bytes) {
    Vector left{};
    Vector right{};
    Vector sum{};
    std::memcpy(&left, a + at, bytes);
    std::memcpy(&right, b + at, bytes);
    for (unsigned bit = 0; bit <= top; ++bit, right += right) {
      sum = (sum + sum) ^ (-(sum >> top) & overflow) ^ (-(right >> top) & left);
    }
    std::memcpy(&out[at], &sum, bytes);
  };
  std::size_t at = 0;
  for (; out.size() - at >= step; at += step) multiply(at, step);
  if (at < out.size()) multiply(at, out.size() - at);
}

py::object multiply_elements(const Keywords& given) {
  const Field field = field_of(given);
  const Borrowed a = given.buffer("a");
  const Borrowed b = given.buffer("b");
  const Borrowed out = Borrowed::to_write(given["out"], "out");
  if (a.bytes().size() != out.bytes().size() || b.bytes().size() != out.bytes().size()) {
    refuse_argument("a, b and out must be of one length");
  }
  const auto multiply = field.width() == 8    ? multiply_words<std::uint8_t>
                        : field.width() == 16 ? multiply_words<std::uint16_t>
                                              : multiply_words<std::uint32_t>;
  {
    const WithoutGil released;
    multiply(field, a.bytes().data(), b.bytes().data(), out.bytes());
  }
  return py::none();
}

/// In place, in an array of 32-bit elements. An inverse is dear, so it takes just one, of the product of
/// them all, and gets the others from that with three products each.
py::object invert_elements(const Keywords& given) {
  const Field field = field_of(given);
  const Borrowed array = Borrowed::to_write(given["elements"], "elements");
  const std::span elements(reinterpret_cast<Element*>(array.bytes().data()),
                           array.bytes().size() / sizeof(Element));
  {
    const WithoutGil released;
    std::vector<Element> product_before(elements.size());
    Element product = 1;
    for (std::size_t i = 0; i < elements.size(); ++i) {
      product_before[i] = std::exchange(product, field.multiply(product, elements[i]));
    }
    Element inverse = field.inverse(product);
    for (std::size_t i = elements.size(); i-- > 0;) {
      const Element element = std::exchange(elements[i], field.multiply(inverse, product_before[i]));
      inverse = field.multiply(inverse, element);
    }
  }
  return py::none();
}

}  // namespace

void define_field(py::module_& module) {
  define(module, "field_width", [](const Keywords& given) { return to_python(field_of(given).width()); });
  define(module, "multiply_elements", multiply_elements);
  define(module, "invert_elements", invert_elements);
  module.def("multiply_matrices", multiply_matrices);
  define(module, "invert_matrix",
         [](const Keywords& given) { return to_python(ask_matrix<&Matrix::inverse>(given)); });
  define(module, "matrix_rank",
         [](const Keywords& given) -> py::object { return py::int_(ask_matrix<&Matrix::rank>(given)); });
}

}  // namespace regrow::python
