#include "cli/json.hpp"

#include <nlohmann/json.hpp>

namespace regrow::cli {

using Value = nlohmann::ordered_json;

Json::Json() : value_(std::make_unique<Value>()) {}
Json::Json(bool value) : value_(std::make_unique<Value>(value)) {}
Json::Json(double value) : value_(std::make_unique<Value>(value)) {}
Json::Json(std::string_view text) : value_(std::make_unique<Value>(std::string(text))) {}
Json::Json(const Json& other) : value_(std::make_unique<Value>(*other.value_)) {}
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::operator=(Json other) noexcept {
  value_ = std::move(other.value_);
  return *this;
}

void Json::assign(std::int64_t value) { *value_ = value; }
void Json::assign(std::uint64_t value) { *value_ = value; }

Json Json::object(std::initializer_list<std::pair<std::string_view, Json>> members) {
  Json result;
  *result.value_ = Value(Value::value_t::object);
  for (const auto& [key, value] : members) result.set(key, value);
  return result;
}

Json Json::array() {
  Json result;
  *result.value_ = Value(Value::value_t::array);
  return result;
}

void Json::set(std::string_view key, Json value) { (*value_)[std::string(key)] = std::move(*value.value_); }

void Json::push(Json value) { value_->push_back(std::move(*value.value_)); }

std::string Json::dump() const { return value_->dump(-1, ' ', false, Value::error_handler_t::replace); }

}  // namespace regrow::cli
