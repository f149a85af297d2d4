#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

/// Some buffers of one length, and room for as many new ones as are asked for.
struct StripeBuffers {
  explicit StripeBuffers(py::handle buffers) : given(buffers) {
    for (const ByteView buffer : given.views) {
      if (buffer.size() != given.views[0].size()) {
        throw Error(ErrorKind::invalid, "the buffers must be of one length, and there are some of " +
                                            std::to_string(given.views[0].size()) + " and of " +
                                            std::to_string(buffer.size()) + " bytes");
      }
      bytes = buffer.size();
      inputs.push_back(buffer.data());
    }
  }

  void add_outputs(std::size_t count) {
    while (outputs.size() < count) outputs.push_back(append_blank_bytes(made, bytes));
  }

  BorrowedList given;
  std::size_t bytes = 0;
  std::vector<const std::uint8_t*> inputs;
  std::vector<std::uint8_t*> outputs;
  py::list made;
};

std::vector<unsigned> to_indices(py::handle indices) {
  std::vector<unsigned> list;
  for (const py::handle index : indices) list.push_back(to_count<unsigned>(index, "a buffer's number"));
  return list;
}

ReedSolomon make_coder(const py::kwargs& keywords) {
  const Keywords given(keywords);
  return {given.count<unsigned>("n"), given.count<unsigned>("k"),
          given.choice<Generator>("generator").value_or(Generator::cauchy), given.count<unsigned>("field")};
}

py::list make_parity(const ReedSolomon& coder, py::handle data) {
  StripeBuffers stripe(data);
  stripe.add_outputs(coder.n() - coder.k());
  {
    const py::gil_scoped_release released;
    coder.encode(stripe.inputs, stripe.outputs, stripe.bytes);
  }
  return stripe.made;
}

py::list recover(const ReedSolomon& coder, py::handle buffers, py::handle available, py::handle wanted) {
  const std::vector<unsigned> from = to_indices(available);
  const std::vector<unsigned> to = to_indices(wanted);
  StripeBuffers stripe(buffers);
  stripe.add_outputs(to.size());
  {
    const py::gil_scoped_release released;
    coder.recovery(from, to).apply(stripe.inputs, stripe.outputs, stripe.bytes);
  }
  return stripe.made;
}

}  // namespace

void define_reed_solomon(py::module_& module) {
  py::class_<ReedSolomon>(module, "ReedSolomon")
      .def(py::init(&make_coder))
      .def("encode", make_parity)
      .def("recover", recover);
}

}  // namespace regrow::python
