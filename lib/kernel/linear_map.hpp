#pragma once

#include <memory>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

#include "kernel/backend.hpp"

namespace regrow {
namespace kernel {

/// What a caller must pass to a linear map.
struct Signature {
  std::size_t word_bytes = 1;
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  std::vector<std::size_t> used_inputs;  ///< The others are not read, and may be null.
  const Engine* engine = nullptr;        ///< The one that runs it; of several stages, the first one's.
  std::vector<bool>
      untouched{};  ///< Empty, or for each output whether the map leaves it alone; those may be null.

  Field field() const { return Field(static_cast<unsigned>(8 * word_bytes)); }

  /// Refuses arguments that do not fit, and returns whether they leave anything to do.
  bool check(Inputs from, Outputs to, std::size_t bytes) const;
};

inline std::size_t bytes_to_cache_line(const std::uint8_t* address) {
  return -reinterpret_cast<std::uintptr_t>(address) % cache_line;
}

/// Assigns or adds any number of bytes to others.
void write_bytes(const Engine& engine, const std::uint8_t* from, std::uint8_t* to, std::size_t bytes,
                 Write write);

/// The arguments of one call, after Signature::check().
struct Call {
  const std::uint8_t* const* inputs;
  std::uint8_t* const* outputs;
  std::size_t bytes;
  Write write;
  std::uint8_t* scratch = nullptr;  ///< On a cache line, and as large as the map asked for.
  /// Whether this is a stage of a call that is too large for the core's own caches, however short its
  /// packets.
  bool from_afar = false;
};

}  // namespace kernel

/// One way to compute a Transform: as a matrix, in stages, or by butterflies.
struct Transform::Impl {
  Impl() = default;
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;
  virtual ~Impl() = default;

  virtual void run(const kernel::Call& call) const = 0;

  const kernel::Signature* signature = nullptr;
  std::size_t scratch_to_assign = 0;
  std::size_t scratch_to_add = 0;  ///< Never the smaller of the two.
  bool uses_panel = true;  ///< Whether run() may put a panel on the stack, leaving little for scratch.
};

struct TransformInternals {
  using Impl = Transform::Impl;
  static Transform make(std::shared_ptr<const Impl> impl) { return Transform(std::move(impl)); }
  static const Impl& impl(const Transform& transform) { return *transform.impl_; }
};

namespace kernel {

using LinearMap = TransformInternals::Impl;

/// Transform's constructor, for any engine.
Transform matrix_transform(const Matrix& matrix, const Engine& engine);

/// Like a matrix over GF(2^8) whose elements, row by row, are any maps. Zero maps cost as little as zeros do.
Transform byte_map_transform(std::size_t rows, std::size_t columns, std::span<const ByteMap> maps,
                             const Backend& backend);

}  // namespace kernel
}  // namespace regrow
