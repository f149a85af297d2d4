#include <unistd.h>

#include <fstream>
#include <iostream>
#include <regrow/transform.hpp>

#include "peers.hpp"
#include "race.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

constexpr const char* usage =
    "Usage: regrow_bench [--quick] [--svg FILE] [--benchmark_filter=REGEX] [--benchmark_out=FILE]\n"
    "Times regrow beside ISA-L, Jerasure, Leopard and liberasurecode, and prints Markdown tables.\n"
    "  --quick     fewer rounds, and no packets above 64 KiB\n"
    "  --svg FILE  also draws a chart\n"
    "A cell is named TABLE/ROW/COLUMN, so --benchmark_filter='^wide/' prints one table. The tables are\n";

class Collector : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context&) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const std::string& name = run.run_name.function_name;
      const std::size_t first = name.find('/');
      const std::size_t last = name.rfind('/');
      Cell cell = {
          name.substr(0, first), name.substr(first + 1, last - first - 1), name.substr(last + 1), {}};
      for (const auto& [key, counter] : run.counters) cell.counters[key] = counter.value;
      results.push_back(cell);
      if (isatty(STDERR_FILENO) != 0) std::cerr << "\r\033[K" << name << "\r";
    }
  }

  void Finalize() override {
    if (isatty(STDERR_FILENO) != 0) std::cerr << "\033[K";
  }

  Results results;
};

std::string describe_machine() {
  std::map<std::string, std::string> facts;
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line) && !line.empty();) {
    const std::size_t colon = line.find(": ");
    if (colon != std::string::npos) facts[line.substr(0, line.find('\t'))] = line.substr(colon + 2);
  }
  std::string cpu = "an unnamed CPU";
  if (facts.contains("model name"))
    cpu = facts["model name"] + " (family " + facts["cpu family"] + ", model " + facts["model"] + ")";
  return "One core of " + cpu + ", back end " + default_backend();
}

int run_benchmarks(int argc, char** argv) {
  const std::vector suites{kernel_suite(), plain_suite(), code_suite(), rlnc_suite(), shards_suite()};
  Settings settings;
  std::string chart_path;
  for (int i = 1; i < argc; ++i) {
    const std::string argument = argv[i];
    if (argument == "--quick") {
      settings.quick = true;
    } else if (argument == "--svg" && i + 1 < argc) {
      chart_path = argv[++i];
    } else if (!argument.starts_with("--benchmark_")) {
      std::cerr << usage;
      for (const Suite& suite : suites) std::cerr << suite.help;
      std::cerr << "--benchmark_list_tests names the cells; Google Benchmark's other flags work too.\n";
      return argument == "--help" ? 0 : 2;
    }
  }
  benchmark::Initialize(&argc, argv);
  const std::string machine = describe_machine();
  for (const Suite& suite : suites) suite.add_cells(settings);

  Collector collector;
  if (benchmark::RunSpecifiedBenchmarks(&collector) == 0) return 2;
  if (!collector.results.empty()) {
    std::cout << machine << "; " << (isal_version().empty() ? "built without ISA-L" : isal_version())
              << ".\n";
    Tables tables(std::cout, collector.results);
    for (const Suite& suite : suites) suite.write_tables(tables);
  }
  if (!chart_path.empty()) {
    std::ofstream chart(chart_path);
    write_chart(chart, collector.results, machine);
    if (!chart.flush()) throw std::runtime_error("cannot write " + chart_path);
  }
  return 0;
}

}  // namespace
}  // namespace regrow::bench

int main(int argc, char** argv) {
  try {
    return regrow::bench::run_benchmarks(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "regrow_bench: " << error.what() << "\n";
    return 1;
  }
}
