#include "binding/rlnc_coders.hpp"

namespace regrow::python {
namespace {

using rlnc::StreamDecoder;
using rlnc::StreamEncoder;

template <class Coder>
Held<Coder>* make_stream_coder(const py::kwargs& keywords) {
  const Keywords given(keywords);
  return new Held<Coder>(
      rlnc::StreamOptions{.symbol_size = given.count<std::size_t>("symbol_size"),
                          .window = given.count<std::size_t>("window"),
                          .max_datagram = given.count<std::size_t>("max_datagram"),
                          .first_symbol = given.count<std::uint32_t>("first_symbol"),
                          .field = given.count<unsigned>("field"),
                          .density = given.count<unsigned>("density"),
                          .history = given.maybe_count<std::size_t>("history").value_or(0)});
}

std::uint8_t to_flow(py::handle flow) {
  const auto number = to_count<std::uint64_t>(flow, "flow");
  if (number > UINT8_MAX) refuse_argument("flow is " + std::to_string(number) + "; it must be from 0 to 255");
  return static_cast<std::uint8_t>(number);
}

py::object write_source_packet(Held<StreamEncoder>& held, py::handle datagram, py::handle flow) {
  const Borrowed bytes = Borrowed::to_read(datagram, "datagram");
  const std::uint8_t number = to_flow(flow);
  Bytes packet(bytes.bytes().size() + 4);
  held.alone([&] { held.coder.source(bytes.bytes(), packet, number); });
  return to_python(packet);
}

py::object write_repair_packet(Held<StreamEncoder>& held, py::handle symbols, std::size_t symbol_size) {
  const auto count = to_count<std::size_t>(symbols, "symbols");
  Bytes packet(count > 1 << 16 ? 0 : 8 + count * symbol_size);  // The encoder refuses so many.
  packet.resize(held.alone([&] { return held.coder.repair(packet, count); }));
  return to_python(packet);
}

/// The fields of each datagram that `take` returns. They are copied before another thread can use the
/// decoder.
template <class Take>
py::list take_stream_packet(Held<StreamDecoder>& held, py::handle packet, const Take& take) {
  const Borrowed bytes = Borrowed::to_read(packet, "packet");
  std::vector<std::pair<Bytes, rlnc::Datagram>> copies;
  held.alone([&] {
    for (const rlnc::Datagram& datagram : take(bytes.bytes())) {
      copies.emplace_back(Bytes(datagram.data.begin(), datagram.data.end()), datagram);
    }
  });
  py::list datagrams;
  for (const auto& [data, datagram] : copies) {
    datagrams.append(py::make_tuple(to_python(data), datagram.first_symbol, datagram.symbols, datagram.flow,
                                    datagram.recovered));
  }
  return datagrams;
}

py::list list_gaps(Held<StreamDecoder>& held) {
  py::list gaps;
  const auto copy = [&] { return std::vector(held.coder.lost().begin(), held.coder.lost().end()); };
  for (const rlnc::Gap& gap : held.alone(copy)) gaps.append(py::make_tuple(gap.first_symbol, gap.symbols));
  return gaps;
}

}  // namespace

void define_rlnc_stream(py::module_& module) {
  define_class<Held<StreamEncoder>>(module, "StreamEncoder")
      .def(py::init(&make_stream_coder<StreamEncoder>))
      .def("source", write_source_packet)
      .def("repair", write_repair_packet)
      .def("acknowledge",
           [](Held<StreamEncoder>& held, py::handle symbol) {
             const auto number = to_count<std::uint32_t>(symbol, "symbol");
             return held.alone([&] { return held.coder.acknowledge(number); });
           })
      .def("next_symbol", ask<StreamEncoder, &StreamEncoder::next_symbol>);

  define_class<Held<StreamDecoder>>(module, "StreamDecoder")
      .def(py::init(&make_stream_coder<StreamDecoder>))
      .def("source",
           [](Held<StreamDecoder>& held, py::handle packet, py::handle flow) {
             const std::uint8_t number = to_flow(flow);
             return take_stream_packet(held, packet,
                                       [&](ByteView bytes) { return held.coder.source(bytes, number); });
           })
      .def("repair",
           [](Held<StreamDecoder>& held, py::handle packet) {
             return take_stream_packet(held, packet,
                                       [&](ByteView bytes) { return held.coder.repair(bytes); });
           })
      .def("flush", ask<StreamDecoder, &StreamDecoder::flush>)
      .def("reset", ask<StreamDecoder, &StreamDecoder::reset>)
      .def("lost", list_gaps)
      .def("refusal", ask<StreamDecoder, &StreamDecoder::refusal>)
      .def("acknowledgement", ask<StreamDecoder, &StreamDecoder::acknowledgement>)
      .def("restarts", ask<StreamDecoder, &StreamDecoder::restarts>);
}

}  // namespace regrow::python
