#include "code/code_wire.hpp"

#include "code/design.hpp"

namespace regrow {
namespace {

constexpr unsigned dense_flag = 1;
constexpr unsigned jerasure_flag = 2;
constexpr unsigned sampled_flag = 4;
constexpr unsigned layered_flag = 8;
constexpr unsigned backblaze_flag = 16;
constexpr unsigned depth_shift = 5;
constexpr unsigned above_nodes =
    1 << 11;  // What is above this in the 16 bits of n or k belongs to `helpers`.
constexpr unsigned helpers_base = (1 << 16) / above_nodes;
static_assert(max_nodes < above_nodes && max_nodes <= helpers_base * helpers_base);

}  // namespace

void write_code(WireWriter& out, const Code& code) {
  const CodeOptions& options = code.options();
  const unsigned helpers = options.helpers.value_or(0);
  out.u16(code.n() + helpers % helpers_base * above_nodes);
  out.u16(code.k() + helpers / helpers_base * above_nodes);
  for (const unsigned value : {code.units(), code.packets(), options.r, design_of(code).lose,
                               options.beta.value_or(options.layer_constant.value_or(0))}) {
    out.u16(value);
  }
  out.u8(code.field().width());
  out.u8((code.layout() == Layout::dense ? dense_flag : 0) |
         (options.generator == Generator::jerasure ? jerasure_flag : 0) |
         (options.generator == Generator::backblaze ? backblaze_flag : 0) |
         (options.sampled ? sampled_flag : 0) | (code.layout() == Layout::layered ? layered_flag : 0) |
         (code.depth() - 1) << depth_shift);
}

Code read_code(WireReader& in) {
  CodeOptions options;
  const unsigned with_n = in.u16();
  const unsigned with_k = in.u16();
  options.n = with_n % above_nodes;
  options.k = with_k % above_nodes;
  const unsigned helpers = with_n / above_nodes + with_k / above_nodes * helpers_base;
  if (helpers != 0) options.helpers = helpers;
  options.units = in.u16();
  options.packets = in.u16();
  options.r = in.u16();
  options.lose = in.u16();
  const unsigned beta_or_constant = in.u16();
  options.field = in.u8();
  const unsigned flags = in.u8();
  in.require(flags >> depth_shift == 0 || (flags & layered_flag) != 0, "its code has an unknown flag");
  options.layout = (flags & dense_flag) != 0 ? Layout::dense : Layout::interleaved;
  if ((flags & layered_flag) != 0) {
    in.require((flags & dense_flag) == 0, "its code has two layouts");
    in.require(beta_or_constant <= Field(*options.field).max(), "its layer constant is outside the field");
    options.layout = Layout::layered;
    options.layer_constant = beta_or_constant;
    options.depth = (flags >> depth_shift) + 1;
  } else if (beta_or_constant != 0) {
    options.beta = beta_or_constant;
  }
  if ((flags & jerasure_flag) != 0) options.generator = Generator::jerasure;
  if ((flags & backblaze_flag) != 0) {
    in.require(!options.generator, "its code has two generators");
    options.generator = Generator::backblaze;
  }
  options.sampled = (flags & sampled_flag) != 0;
  Code code = CodeInternals::stored(options);
  in.require(code.options().helpers == options.helpers, "its code names helpers that change nothing");
  return code;
}

void write_elements(WireWriter& out, Field field, std::span<const Element> elements) {
  for (const Element element : elements) out.number(element, field.word_bytes());
}

void write_matrix(WireWriter& out, const Matrix& matrix) {
  for (std::size_t row = 0; row < matrix.rows(); ++row) write_elements(out, matrix.field(), matrix.row(row));
}

Matrix read_matrix(WireReader& in, Field field, std::size_t rows, std::size_t columns) {
  const std::size_t word = field.word_bytes();
  const std::uint8_t* words = in.bytes(rows * columns * word).data();
  Matrix matrix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) {
    for (Element& element : matrix.row(row)) {
      std::memcpy(&element, words, word);
      words += word;
    }
  }
  return matrix;
}

}  // namespace regrow
