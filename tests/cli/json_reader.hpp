#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace regrow::test {

/// A parsed JSON value. Invalid JSON, a missing key or a wrong type throws, which fails the test.
class JsonReader {
 public:
  explicit JsonReader(const std::string& text);

  bool has(const std::string& key) const;
  JsonReader operator[](const std::string& key) const;
  std::vector<JsonReader> items() const;

  std::string text() const;
  std::uint64_t number() const;
  double real() const;
  bool boolean() const;

 private:
  explicit JsonReader(std::shared_ptr<const nlohmann::json> value) : value_(std::move(value)) {}

  std::shared_ptr<const nlohmann::json> value_;
};

}  // namespace regrow::test
