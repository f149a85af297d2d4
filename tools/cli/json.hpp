#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <utility>

namespace regrow::cli {

/// A JSON value under construction. It keeps nlohmann-json, which is slow to compile, in one file.
class Json {
 public:
  /// null.
  Json();
  Json(bool value);
  Json(double value);
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  template <std::signed_integral Number>
  Json(Number value) : Json() {
    assign(std::int64_t{value});
  }
  template <std::unsigned_integral Number>
  Json(Number value) : Json() {
    assign(std::uint64_t{value});
  }

  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(Json other) noexcept;
  ~Json();

  /// Members keep their order.
  static Json object(std::initializer_list<std::pair<std::string_view, Json>> members = {});
  static Json array();
  template <class Range>
  static Json array(const Range& items) {
    Json result = array();
    for (const auto& item : items) result.push(item);
    return result;
  }

  /// Adds or replaces a member of an object.
  void set(std::string_view key, Json value);
  /// Appends to an array.
  void push(Json value);

  /// One line of valid UTF-8: bytes that are not become U+FFFD.
  std::string dump() const;

 private:
  void assign(std::int64_t value);
  void assign(std::uint64_t value);

  std::unique_ptr<nlohmann::ordered_json> value_;
};

}  // namespace regrow::cli
