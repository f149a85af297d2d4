#include "reference.hpp"

#include "support/helpers.hpp"

namespace regrow::test {

Element reference_multiply(unsigned width, Element a, Element b) {
  const std::uint64_t polynomial = width == 8 ? 0x11d : width == 16 ? 0x1100b : 0x100400007;
  std::uint64_t product = 0;
  for (unsigned bit = width; bit-- > 0;) {
    product <<= 1;
    product ^= (product >> width) * polynomial;
    product ^= (b >> bit & 1) * std::uint64_t{a};
  }
  return static_cast<Element>(product);
}

void reference_add(unsigned width, Element factor, ByteView source, std::uint8_t* target) {
  if (factor == 0) return;
  const std::size_t word_bytes = width / 8;
  for (std::size_t start = 0; start < source.size(); start += word_bytes) {
    Element word = 0;
    for (std::size_t i = 0; i < word_bytes; ++i) word |= Element{source[start + i]} << (8 * i);
    const Element product = reference_multiply(width, factor, word);
    for (std::size_t i = 0; i < word_bytes; ++i)
      target[start + i] ^= static_cast<std::uint8_t>(product >> (8 * i));
  }
}

Packets reference_apply(const Matrix& matrix, const Packets& inputs, std::size_t bytes) {
  Packets outputs(matrix.rows(), Bytes(bytes));
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) {
      reference_add(matrix.field().width(), matrix(row, column), inputs[column], outputs[row].data());
    }
  }
  return outputs;
}

Matrix dense_matrix(Field field, std::size_t rows, std::size_t columns, Random& random) {
  Matrix matrix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) {
    for (Element& element : matrix.row(row)) element = 2 + random.below(field.max() - 1);
  }
  return matrix;
}

Matrix mixed_matrix(Field field, Random& random) {
  const std::vector<std::string_view> pattern = {
      "00000000", "00100000", "10010010", "xx000000", "xx000000", "000000x0", "00xxx000", "00x1x000",
      "00xxx000", "00xxx000", "00xxx000", "00xxx000", "00xxx000", "00xxx000", "00xxx000", "00xxx000",
  };
  Matrix matrix = dense_matrix(field, pattern.size(), pattern[0].size(), random);
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.columns(); ++column) {
      if (pattern[row][column] != 'x') matrix(row, column) = pattern[row][column] == '1' ? 1 : 0;
    }
  }
  return matrix;
}

Packets random_packets(std::size_t count, std::size_t bytes, Random& random) {
  Packets packets;
  packets.reserve(count);
  for (std::size_t i = 0; i < count; ++i) packets.push_back(random_bytes(bytes, random.next()));
  return packets;
}

std::vector<const std::uint8_t*> inputs_of(const Packets& packets) {
  std::vector<const std::uint8_t*> pointers;
  pointers.reserve(packets.size());
  for (const Bytes& packet : packets) pointers.push_back(packet.data());
  return pointers;
}

std::vector<std::uint8_t*> outputs_of(Packets& packets) {
  std::vector<std::uint8_t*> pointers;
  pointers.reserve(packets.size());
  for (Bytes& packet : packets) pointers.push_back(packet.data());
  return pointers;
}

}  // namespace regrow::test
