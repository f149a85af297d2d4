#include "cli/values.hpp"

#include "cli/format.hpp"
#include "cli/json.hpp"
#include "cli/shared_options.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using namespace cli;
using Words = std::vector<std::string>;

TEST_CASE("counts are plain decimal numbers within their limit") {
  CHECK(parse_count("-n", "010", 10) == 10);
  CHECK(parse_count("-n", "18446744073709551615", UINT64_MAX) == UINT64_MAX);
  for (const char* text : {"", " 4", "4 ", "4x", "0x10", "+4", "4.0", "1e3", "-"}) {
    check_error(ErrorKind::invalid, "is not a whole number", [&] { parse_count("-n", text, 100); });
  }
  check_error(ErrorKind::invalid, "-n: '-4' is negative", [] { parse_count("-n", "-4", 100); });
  check_error(ErrorKind::invalid, "the limit is 100", [] { parse_count("-n", "101", 100); });
  check_error(ErrorKind::invalid, "too large", [] { parse_count("-n", "18446744073709551616", UINT64_MAX); });
}

TEST_CASE("sizes are read as people type them") {
  for (const char* text : {"65536", "65536B", "64K", "64k", "64KiB", "64 KiB", "64Ki", "0.0625M"}) {
    CHECK(parse_size("size", text) == 65536);
  }
  CHECK(parse_size("size", "64KB") == 64000);
  CHECK(parse_size("size", "1.5M") == 3 << 19);
  CHECK(parse_size("size", "15E") == std::uint64_t{15} << 60);
  CHECK(parse_size("size", "0") == 0);
  for (const char* text : {"", "K", ".", "64X", "64KK", "1.2.3K", "1,5M", "64iB"}) {
    check_error(ErrorKind::invalid, "is not a size", [&] { parse_size("size", text); });
  }
  check_error(ErrorKind::invalid, "negative", [] { parse_size("size", "-64K"); });
  check_error(ErrorKind::invalid, "whole number of bytes", [] { parse_size("size", "0.1K"); });
  check_error(ErrorKind::invalid, "too large", [] { parse_size("size", "16E"); });
}

TEST_CASE("fractions are exact") {
  for (const char* text : {"1/2", "2/4", "0.5", ".50", "50%"})
    CHECK(parse_fraction("f", text) == Fraction(1, 2));
  CHECK(parse_fraction("f", "0.1") == Fraction(1, 10));
  for (const char* text : {"", "/", "1/", "1/2/3", "half", "nan", "0,5", "1/-2", "%"}) {
    check_error(ErrorKind::invalid, "is not a fraction", [&] { parse_fraction("f", text); });
  }
  check_error(ErrorKind::invalid, "divides by zero", [] { parse_fraction("f", "1/0"); });
  check_error(ErrorKind::invalid, "negative", [] { parse_fraction("f", "-.5"); });
  check_error(ErrorKind::invalid, "too many digits", [] { parse_fraction("f", "0.3333333333333333333333"); });
}

TEST_CASE("byte counts keep three digits") {
  CHECK(format_bytes(1023) == "1023 B");
  CHECK(format_bytes(1536) == "1.50 KiB");
  CHECK(format_bytes((1 << 20) - 1) == "1.00 MiB");
  CHECK(format_bytes(24 << 20) == "24.0 MiB");
  CHECK(format_bytes(UINT64_MAX) == "16.0 EiB");
}

TEST_CASE("JSON keeps its order and its 64-bit numbers and its validity") {
  const Json json = Json::object({{"z", UINT64_MAX}, {"a", Json::array(Words{"é\"", "\xff"})}, {"ok", true}});
  CHECK(json.dump() == "{\"z\":18446744073709551615,\"a\":[\"é\\\"\",\"\uFFFD\"],\"ok\":true}");
}

TEST_CASE("options never swallow positionals") {
  const Options options = Options{{"FILE", "", "", Occurs::required},
                                  {"PATH", "", "", Occurs::at_least_once},
                                  {"-o,--output", "FILE", ""}} +
                          repair_options();
  const Arguments arguments(options,
                            {"--skip", "1", "-", "--skip=3", "[a,b]", "-o", "-", "--", "--seed", "--"});
  CHECK(arguments.text("FILE") == "-");
  CHECK(arguments.all("PATH") == Words{"[a,b]", "--seed", "--"});
  CHECK(arguments.text("-o") == "-");
  CHECK(arguments.text("--output") == "-");
  CHECK(read_repair_options(arguments).skip == std::vector<unsigned>{1, 3});

  const auto refused = [&](const char* cause, const Words& words) {
    check_error(ErrorKind::invalid, cause, [&] { read_repair_options(Arguments(options, words)); });
  };
  refused("PATH is required", {"a"});
  refused("PATH is an empty string", {"a", ""});
  refused("-o is given more than once", {"a", "b", "-o", "c", "--output", "d"});
  refused("--seed", {"a", "b", "--seed"});
  refused("did you mean --method?", {"a", "b", "--metod=auto"});
  refused("put -- before", {"a", "-b"});
  refused("not one of auto, explicit, search, conventional", {"a", "b", "--method", "best"});
}

TEST_CASE("each code and repair flag reaches its field") {
  const Arguments arguments(
      code_options() + repair_options(),
      {"-n9", "-k", "6", "--units=2", "--packets=12", "--field=16", "--layout=dense", "-r3", "--lose=4",
       "--beta=5", "--generator=jerasure", "--sampled", "--method=search", "--seed=18446744073709551615"});
  const CodeOptions code = read_code_options(arguments);
  CHECK(std::vector{code.n, code.k, code.units, *code.packets, *code.field, code.r, *code.lose, *code.beta} ==
        std::vector<unsigned>{9, 6, 2, 12, 16, 3, 4, 5});
  CHECK(code.layout == Layout::dense);
  CHECK(code.generator == Generator::jerasure);
  CHECK(code.sampled);
  CHECK(read_repair_options(arguments).method == Method::search);
  CHECK(read_repair_options(arguments).seed == UINT64_MAX);
  CHECK(name_of(Method::explicit_k2) == "explicit");
}

}  // namespace
}  // namespace regrow::test
