#include "kernel/dispatch.hpp"
#include "kernel/tiles/product.hpp"
#include "reference.hpp"
#include "subjects.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

// Assigns into dirty outputs, then adds the same again, which must leave zeros.
void check_backends(const Matrix& matrix, std::size_t bytes, Random& random) {
  const Packets inputs = random_packets(matrix.columns(), bytes, random);
  const Packets expected = reference_apply(matrix, inputs, bytes);
  for (const kernel::Backend* backend : subjects()) {
    INFO(std::string(backend->name), ", width ", matrix.field().width(), ", ", matrix.columns(), " to ",
         matrix.rows(), ", ", bytes, " bytes");
    const kernel::Schedule schedule(matrix, kernel::engine_for(*backend, matrix.field()));
    Packets outputs(matrix.rows(), Bytes(bytes, 0xA5));
    run(schedule, inputs_of(inputs), outputs_of(outputs), bytes, kernel::Write::assign);
    CHECK((outputs == expected));
    run(schedule, inputs_of(inputs), outputs_of(outputs), bytes, kernel::Write::add);
    CHECK((outputs == Packets(matrix.rows(), Bytes(bytes))));
  }
}

}  // namespace

TEST_CASE("every height of tile equals the reference with an odd and an even number of inputs") {
  Random random(2);
  for (const unsigned width : widths) {
    for (std::size_t rows = 1; rows <= 2 * kernel::max_tile_rows + 1; ++rows) {
      for (const std::size_t columns : {2, 3}) {
        check_backends(dense_matrix(Field(width), rows, columns, random), 1100, random);
      }
    }
  }
}

TEST_CASE("matrices whose columns sum to 1 equal the reference and so do those that miss by one column") {
  Random random(9);
  for (std::size_t rows = 2; rows <= 5; ++rows) {
    for (const std::size_t columns : {2, 3, 35}) {
      Matrix matrix = dense_matrix(Field(8), rows, columns, random);
      for (std::size_t column = 0; column < columns; ++column) {
        matrix(0, column) = 1;
        for (std::size_t row = 1; row < rows; ++row) matrix(0, column) ^= matrix(row, column);
      }
      check_backends(matrix, rows == 4 && columns == 35 ? 15'001 : 700, random);
      matrix(1, columns - 1) ^= 2;
      check_backends(matrix, 700, random);
    }
  }
}

TEST_CASE("every coefficient of GF(2^8) and every piece of one in a larger field equals the reference") {
  Random random(3);
  for (const unsigned width : widths) {
    std::vector<Element> column;
    for (unsigned shift = 0; shift < width; shift += 8) {
      for (Element value = 0; value < 256; value += width == 8 ? 1 : 17) column.push_back(value << shift);
    }
    check_backends(Matrix(Field(width), column.size(), 1, column), 256, random);
  }
}

TEST_CASE("wide matrices equal the reference") {
  Random random(4);
  for (const unsigned width : widths) {
    for (const std::size_t bytes : {4, 700}) {
      check_backends(dense_matrix(Field(width), 1, 131, random), bytes, random);
      check_backends(dense_matrix(Field(width), 11, 70, random), bytes, random);
    }
  }
}

TEST_CASE("long packets equal the reference") {
  Random random(5);
  for (const unsigned width : widths) check_backends(mixed_matrix(Field(width), random), 40'004, random);
  for (const std::size_t rows : {2, 9})
    check_backends(dense_matrix(Field(8), rows, 35, random), 15'001, random);
  for (const std::size_t columns : {3, 16})
    check_backends(dense_matrix(Field(8), 9, columns, random), 550'000 / (9 + columns), random);
  check_backends(Matrix(Field(8), 1, 35, std::vector<Element>(35, 1)), 15'001, random);
}

TEST_CASE("sparse matrices of any density equal the reference") {
  Random random(6);
  for (unsigned trial = 0; trial < 90; ++trial) {
    const Field field(widths[trial % 3]);
    Matrix matrix = dense_matrix(field, random.below(14U), random.below(20U), random);
    const unsigned zeros = random.below(10U);
    const unsigned ones = zeros + random.below(10U);
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
      for (Element& element : matrix.row(row)) {
        const unsigned draw = random.below(10U);
        if (draw < ones) element = draw < zeros ? 0 : 1;
      }
    }
    check_backends(matrix, random.below(150U) * field.word_bytes(), random);
  }
}

TEST_CASE("a matrix of byte maps equals the sums of the images of its inputs' bits") {
  Random random(10);
  for (unsigned trial = 0; trial < 30; ++trial) {
    const std::size_t rows = 1 + random.below(9U);
    const std::size_t columns = 1 + random.below(40U);
    const std::size_t bytes = random.below(400U);
    const Packets inputs = random_packets(columns, bytes, random);
    Packets expected(rows, Bytes(bytes));
    std::vector<kernel::ByteMap> maps(rows * columns);
    for (std::size_t i = 0; i < maps.size(); ++i) {
      const unsigned kind = random.below(2 + trial % 5);  // 0 is the zero map, and 1 the identity.
      for (unsigned bit = 0; bit < 8; ++bit) {
        maps[i][bit] = static_cast<std::uint8_t>(kind < 2 ? kind << bit : random.below(256U));
        for (std::size_t at = 0; at < bytes; ++at) {
          if ((inputs[i % columns][at] >> bit & 1) != 0) expected[i / columns][at] ^= maps[i][bit];
        }
      }
    }
    for (const kernel::Backend* backend : subjects()) {
      INFO(std::string(backend->name), ", ", columns, " to ", rows, ", ", bytes, " bytes");
      Packets outputs(rows, Bytes(bytes, 0xA5));
      kernel::byte_map_transform(rows, columns, maps, *backend)
          .apply(inputs_of(inputs), outputs_of(outputs), bytes);
      CHECK((outputs == expected));
    }
  }
}

TEST_CASE("one Product equals the reference as its shape changes and so does add_combination") {
  Random random(8);
  constexpr std::size_t bytes = 3 * kernel::max_brief_step;
  for (const unsigned width : widths) {
    const Field field(width);
    std::vector<kernel::Product> products;
    for (const kernel::Backend* backend : subjects())
      products.emplace_back(field, 40, kernel::engine_for(*backend, field));
    for (const auto& shape : {std::pair{1U, 40U}, {67, 2}, {10, 35}}) {
      const unsigned rows = shape.first;
      const unsigned columns = shape.second;
      const Matrix matrix = dense_matrix(field, rows, columns, random);
      Packets words(rows);
      for (std::size_t i = 0; i < rows * columns * field.word_bytes(); ++i) {
        const std::size_t word = i / field.word_bytes();
        const Element element = matrix(word / columns, word % columns);
        words[word / columns].push_back(static_cast<std::uint8_t>(element >> (i % field.word_bytes() * 8)));
      }
      const Packets inputs = random_packets(columns, bytes, random);
      const Packets expected = reference_apply(matrix, inputs, bytes);
      for (std::size_t i = 0; i < products.size(); ++i) {
        INFO(std::string(subjects()[i]->name), ", width ", width, ", ", columns, " to ", rows);
        Packets outputs(rows, Bytes(bytes, 0xA5));
        products[i].apply(inputs_of(words), inputs_of(inputs), outputs_of(outputs), bytes);
        CHECK((outputs == expected));
        add_combination(kernel::engine_for(*subjects()[i], field), inputs_of(inputs), matrix.row(0).data(),
                        outputs[0].data(), bytes);
        CHECK((outputs[0] == Bytes(bytes)));
      }
    }
  }
}

TEST_CASE("add_multiples equals the reference and leaves the gaps between rows alone") {
  Random random(7);
  for (const unsigned width : widths) {
    const Field field(width);
    for (std::size_t bytes = 0; bytes <= 9 * row_block_bytes; bytes += row_block_bytes) {
      const std::vector<Element> factors = {random.below(field.max()), 0, 1, field.max(),
                                            random.below(field.max())};
      const std::size_t stride = bytes + 3;
      const Bytes source = random_bytes(bytes, random.next());
      const Bytes before = random_bytes(factors.size() * stride, random.next());
      Bytes expected = before;
      for (std::size_t i = 0; i < factors.size(); ++i)
        reference_add(width, factors[i], source, &expected[i * stride]);
      for (const kernel::Backend* backend : subjects()) {
        INFO(std::string(backend->name), ", width ", width, ", ", bytes, " bytes");
        Bytes rows = before;
        kernel::engine_for(*backend, field)
            .add_multiples(source.data(), rows.data(), stride, factors.data(), factors.size(), bytes);
        CHECK((rows == expected));
      }
    }
  }
}

}  // namespace regrow::test
