#pragma once

#include <regrow/reed_solomon.hpp>
#include <vector>

#include "base/hidden.hpp"
#include "base/lazy.hpp"
#include "reed_solomon/stripe.hpp"

// Codes on whole buffers. A LinearCode's calls are written once, over the few questions below. A code given
// by its matrix answers them by elimination, and a Reed-Solomon code by the closed form of stripe.hpp, which
// also lets it correct errors and repair by traces.
namespace regrow {

/// Numbers of buffers.
using BufferList = std::span<const unsigned>;

struct LinearCode::Impl {
  Impl(Field of_matrix, unsigned buffers, unsigned data) : field(of_matrix), n(buffers), k(data) {}
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;
  virtual ~Impl() = default;

  virtual Transform make_encoding() const = 0;
  /// The lists have been checked for buffers that are not there, or are there twice.
  virtual Transform recovery(BufferList available, BufferList wanted) const = 0;
  /// Which of the `survivors` decode() is to use.
  virtual std::vector<unsigned> sources(std::vector<unsigned> survivors, Outputs buffers) const = 0;
  /// The fewest of the `survivors` that determine the `lost` buffers, of which there is at least one.
  virtual std::vector<unsigned> reads(std::vector<unsigned> survivors, BufferList lost) const = 0;
  /// A short cut for all of decode(). It declines by returning false.
  virtual bool decode_at_once(Outputs /*buffers*/, BufferList /*lost*/, std::size_t /*bytes*/) const {
    return false;
  }

  const Transform& encoding() const {
    return kept_encoding.get([&] { return make_encoding(); });
  }

  Field field;
  unsigned n;
  unsigned k;
  Lazy<Transform> kept_encoding;
  Lazy<std::vector<Lazy<Transform>>> kept_updates;  ///< The encoding's part for each data buffer.
};

struct REGROW_HIDDEN ReedSolomon::ClosedForm final : LinearCode::Impl {
  ClosedForm(unsigned buffers, unsigned data, Generator of_parity, Field of_matrix)
      : Impl(of_matrix, buffers, data), generator(of_parity), stripe(field, n, k, generator) {}

  Transform make_encoding() const override { return stripe.encoding(); }
  Transform recovery(BufferList available, BufferList wanted) const override;
  std::vector<unsigned> sources(std::vector<unsigned> survivors, Outputs buffers) const override;
  std::vector<unsigned> reads(std::vector<unsigned> survivors, BufferList lost) const override;
  bool decode_at_once(Outputs buffers, BufferList lost, std::size_t bytes) const override {
    return stripe.restore_at_once(buffers, lost, bytes);
  }

  /// Refuses fewer than k survivors.
  void require_enough(std::size_t survivors) const;
  /// More than k buffers satisfy checks, one for each polynomial g of degree below their number less k: the
  /// sum of weight * g(point) * buffer is zero. This gives the weights. At infinity, the value of g is its
  /// coefficient of the highest degree that is allowed.
  std::vector<Element> check_weights(BufferList buffers) const;

  Generator generator;
  Stripe stripe;
  /// For each buffer, the transform with which correct() checks all the others.
  Lazy<std::vector<Lazy<Transform>>> kept_predictions;
};

/// The buffers below n that are in neither list, in rising order. Refuses any that is not below n, or that
/// the first list has twice.
std::vector<unsigned> buffers_other_than(unsigned n, BufferList lost, BufferList away = {});

/// Refuses a length that no buffer of this field has.
void require_buffer_length(Field field, std::size_t bytes);

}  // namespace regrow
