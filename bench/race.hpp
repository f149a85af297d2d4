#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace regrow::bench {

struct Settings {
  bool quick = false;
};

/// One way to do a cell's job. Of several with the same name, the fastest counts.
struct Contender {
  std::string name;
  std::function<void()> run;
};

struct RaceResult {
  double seconds = 0;                     ///< The first contender's median time.
  std::map<std::string, double> speedup;  ///< For each other name, the median of its time over the first's.
};

/// Each iteration of `state` times all contenders in a new order, on the thread's CPU clock. A ratio is taken
/// within an iteration, so that whatever slows the machine down slows both of its sides.
RaceResult race(benchmark::State& state, const std::vector<Contender>& contenders);

/// Publishes `units` per second, in billions, as the counter "rate", and each speedup under its name.
void publish(benchmark::State& state, const RaceResult& outcome, double units);

/// Publishes each contender's time in microseconds, under its name; the first one's is "regrow".
void publish_times(benchmark::State& state, const RaceResult& outcome);

/// Registers the benchmark TABLE/ROW/COLUMN, to run for `rounds` iterations.
void add_cell(const std::string& table, const std::string& row, const std::string& column, int rounds,
              std::function<void(benchmark::State&)> body);

}  // namespace regrow::bench
