#include "field/scalar.hpp"

#include <array>

#include "field/arithmetic.hpp"

namespace regrow {
namespace {

template <unsigned width>
struct LogTables {
  static constexpr Element order = (Element{1} << width) - 1;

  LogTables() {
    Element power = 1;
    for (Element log = 0; log < order; ++log) {
      logs[power] = static_cast<std::uint16_t>(log);
      powers[log] = powers[log + order] = static_cast<std::uint16_t>(power);
      power = arithmetic::multiply(width, power, 2);
    }
  }

  std::array<std::uint16_t, order + 1> logs{};
  std::array<std::uint16_t, 2 * order> powers{};
};

struct ByteTables : LogTables<8> {
  ByteTables() {
    for (Element a = 1; a <= order; ++a) {
      for (Element b = 1; b <= order; ++b) {
        products[a << 8 | b] = static_cast<std::uint8_t>(powers[logs[a] + logs[b]]);
      }
    }
  }

  std::array<std::uint8_t, 1 << 16> products{};
};

}  // namespace

Scalars::Scalars(Field field) : order_(field.max()) {
  if (field.width() == 8) {
    static const ByteTables tables;
    products_ = tables.products.data();
    logs_ = tables.logs.data();
    powers_ = tables.powers.data();
  } else if (field.width() == 16) {
    static const LogTables<16> tables;
    logs_ = tables.logs.data();
    powers_ = tables.powers.data();
  }
}

Element Scalars::multiply_without_tables(Element a, Element b) { return arithmetic::multiply(32, a, b); }

Element Scalars::inverse_without_tables(Element a) { return arithmetic::inverse(32, a); }

}  // namespace regrow
