#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

namespace regrow {

/// The arithmetic of a step. It is not prepared until a program is linked, as some callers want to know only
/// what is read, and others want only some of the results. One thread at a time may link.
struct Operation {
  /// The transform from all the step's inputs to these of its outputs, which rise.
  std::function<Transform(const std::vector<unsigned>& outputs)> prepare;
  /// Set if the transform has fewer factors than a matrix of its size.
  std::size_t factors = SIZE_MAX;
};
using SharedOperation = std::shared_ptr<const Operation>;

/// A product by the matrix that `make` returns. It is called at most once.
SharedOperation product_by(std::function<Matrix()> make);
SharedOperation product_by(Matrix matrix);

/// Steps that work out packets from other packets, before it is known where any of them lies. A packet is
/// named by a number. One that a step reads before any has written it must be given as an input.
class Program {
 public:
  /// The numbers below `named` are the caller's to use.
  Program(Field field, unsigned named) : field_(field), packets_(named) {}

  /// A number for a packet that only the steps know.
  unsigned temporary() { return packets_++; }

  void assign(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to);
  /// Adds into packets that an earlier step has written.
  void add(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to);

  /// The same program without the steps, and the outputs of steps, that these packets do not need.
  Program only_for(std::span<const unsigned> wanted) const;
  /// The packets that must be given for all steps to run, and for these to be had. They rise.
  std::vector<unsigned> needs(std::span<const unsigned> wanted) const;
  /// How many products the steps make for each word, at most.
  std::size_t factors() const;

  struct Input {
    unsigned packet;
    unsigned index;  ///< Among the transform's inputs.
  };
  /// A transform of `inputs` inputs, among which are all that are needed, with an output for each of
  /// `wanted`. A wanted packet that no step writes is copied.
  Transform link(std::size_t inputs, std::span<const Input> given, std::span<const unsigned> wanted) const;

 private:
  struct Step {
    SharedOperation operation;
    std::vector<unsigned> outputs;  // Of the operation, one for each of `to`.
    std::vector<unsigned> from;
    std::vector<unsigned> to;
    bool adds;
  };
  class Linker;

  void append(SharedOperation operation, std::vector<unsigned> from, std::vector<unsigned> to, bool adds);

  Field field_;
  unsigned packets_;
  std::vector<Step> steps_;
};

/// The items at these indices.
std::vector<unsigned> items_at(std::span<const unsigned> items, std::span<const unsigned> indices);

}  // namespace regrow
