#include "binding/long_call.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

Fraction to_fraction(const Keywords& given, const char* name) {
  const py::object value = given[name];
  return {to_count<std::int64_t>(attribute(value, "numerator"), name),
          to_count<std::int64_t>(attribute(value, "denominator"), name)};
}

py::object from_fraction(Fraction value) {
  return call(imported("fractions", "Fraction"), py::make_tuple(value.numerator(), value.denominator()));
}

TradeoffPoint to_point(const Keywords& given) {
  return {to_fraction(given, "storage"), to_fraction(given, "traffic")};
}

py::object from_point(TradeoffPoint point) {
  return make_result("TradeoffPoint",
                     py::make_tuple(from_fraction(point.storage), from_fraction(point.traffic)));
}

py::object make_curve(const Keywords& given) {
  return py::cast(
      Tradeoff({given.count<unsigned>("n"), given.count<unsigned>("k"), given.count<unsigned>("r"),
                to_fraction(given, "rho"), given.maybe_count<unsigned>("helpers")}));
}

const Tradeoff& curve_of(const Keywords& given) { return given.held<Tradeoff>("curve"); }

py::object run_simulation(const Keywords& given) {
  const Code code = given["code"].cast<Code>();
  SimulationOptions options{.rounds = given.count<std::uint64_t>("rounds"),
                            .seed = given.count<std::uint64_t>("seed"),
                            .pattern = given.choice<LossPattern>("pattern").value_or(LossPattern::random),
                            .method = given.choice<Method>("method").value_or(Method::automatic)};
  return to_python(long_call(given, [&](const RunOptions& run) {
    options.progress = run.progress;
    return simulate(code, options);
  }));
}

}  // namespace

void define_theory(py::module_& module) {
  define(module, "simulate", run_simulation);
  define_class<Tradeoff>(module, "Tradeoff");
  define(module, "make_curve", make_curve);
  define(module, "corners", [](const Keywords& given) -> py::object {
    py::list corners;
    for (const TradeoffPoint& corner : curve_of(given).corners()) corners.append(from_point(corner));
    return corners;
  });
  define(module, "reed_solomon_point",
         [](const Keywords& given) { return from_point(curve_of(given).reed_solomon()); });
  define(module, "feasible", [](const Keywords& given) -> py::object {
    return py::bool_(curve_of(given).feasible(to_point(given)));
  });
  define(module, "least_storage", [](const Keywords& given) {
    return from_fraction(curve_of(given).least_storage(to_fraction(given, "traffic")));
  });
  define(module, "least_traffic", [](const Keywords& given) {
    return from_fraction(curve_of(given).least_traffic(to_fraction(given, "storage")));
  });
  define(module, "point_caveat", [](const Keywords& given) -> py::object {
    return py::str(curve_of(given).caveat(to_point(given)));
  });
  define(module, "smallest_code", [](const Keywords& given) {
    const PacketCounts code = curve_of(given).smallest_code(to_point(given));
    return make_result("PacketCounts",
                       py::make_tuple(code.packets, code.lose, code.beta, code.source_packets));
  });
}

}  // namespace regrow::python
