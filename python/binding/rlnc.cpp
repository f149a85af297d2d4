#include "binding/rlnc_coders.hpp"

namespace regrow::python {
namespace {

rlnc::Options rlnc_options(const Keywords& given) {
  return {.symbols = given.count<std::size_t>("symbols"),
          .symbol_size = given.count<std::size_t>("symbol_size"),
          .field = given.count<unsigned>("field"),
          .systematic = given.flag("systematic"),
          .seed = given.count<std::uint64_t>("seed")};
}

template <class Coder>
Held<Coder>* make_block_coder(const py::kwargs& given) {
  return new Held<Coder>(rlnc_options(Keywords(given)));
}

template <class Coder>
void reset_borrowing(Held<Coder>& held, Borrowed buffer, py::handle generation) {
  const auto number = to_count<std::uint32_t>(generation, "generation");
  held.alone([&] {
    held.coder.reset(buffer.bytes(), number);
    std::swap(held.borrowed, buffer);  // Moves change no reference count.
  });
}

py::object inspect_packet(const Keywords& given) {
  const std::optional<rlnc::PacketInfo> info = rlnc::inspect(given.buffer("packet").bytes());
  if (!info) return py::none();
  return py::make_tuple(info->symbols, info->symbol_size, info->field, info->generation, info->size);
}

}  // namespace

void define_rlnc(py::module_& module) {
  using rlnc::Decoder;
  using rlnc::Encoder;
  using rlnc::Recoder;
  define(module, "inspect_packet", inspect_packet);
  define_rlnc_stream(module);
  define_rlnc_object(module);

  define_class<Held<Encoder>>(module, "Encoder")
      .def(py::init(&make_block_coder<Encoder>))
      .def("packet_size", ask<Encoder, &Encoder::packet_size>)
      .def("reset",
           [](Held<Encoder>& held, py::handle data, py::handle generation) {
             reset_borrowing(held, Borrowed::to_read(data, "data"), generation);
           })
      .def("position", ask<Encoder, &Encoder::position>)
      .def("seek", seek_packets<Encoder>)
      .def("packets", list_packets<Encoder>)
      .def("write", write_packets<Encoder>);

  define_class<Held<Recoder>>(module, "Recoder")
      .def(py::init(&make_block_coder<Recoder>))
      .def("packet_size", ask<Recoder, &Recoder::packet_size>)
      .def("reset",
           [](Held<Recoder>& held, py::handle generation) {
             const auto number = to_count<std::uint32_t>(generation, "generation");
             held.alone([&] { held.coder.reset(number); });
           })
      .def("add", add_packet<Recoder>)
      .def("refusal", ask<Recoder, &Recoder::refusal>)
      .def("rank", ask<Recoder, &Recoder::rank>)
      .def("packets", list_packets<Recoder>)
      .def("write", write_packets<Recoder>);

  define_class<Held<Decoder>>(module, "Decoder")
      .def(py::init(&make_block_coder<Decoder>))
      .def("reset",
           [](Held<Decoder>& held, py::handle output, py::handle generation) {
             reset_borrowing(held, Borrowed::to_write(output, "output"), generation);
           })
      .def("add", add_packet<Decoder>)
      .def("refusal", ask<Decoder, &Decoder::refusal>)
      .def("rank", ask<Decoder, &Decoder::rank>)
      .def("size", ask<Decoder, &Decoder::size>)
      .def("ready",
           [](Held<Decoder>& held, py::handle symbol) {
             const auto index = to_count<std::size_t>(symbol, "symbol");
             return held.alone([&] { return held.coder.ready(index); });
           })
      .def("complete", ask<Decoder, &Decoder::complete>);
}

}  // namespace regrow::python
