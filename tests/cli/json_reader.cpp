#include "cli/json_reader.hpp"

#include <nlohmann/json.hpp>
#include <stdexcept>

namespace regrow::test {

using Pointer = std::shared_ptr<const nlohmann::json>;

JsonReader::JsonReader(const std::string& text)
    : value_(std::make_shared<nlohmann::json>(nlohmann::json::parse(text))) {}

bool JsonReader::has(const std::string& key) const { return value_->contains(key); }

JsonReader JsonReader::operator[](const std::string& key) const {
  return JsonReader(Pointer(value_, &value_->at(key)));
}

std::vector<JsonReader> JsonReader::items() const {
  std::vector<JsonReader> items;
  for (const nlohmann::json& item : value_->get_ref<const nlohmann::json::array_t&>()) {
    items.push_back(JsonReader(Pointer(value_, &item)));
  }
  return items;
}

std::string JsonReader::text() const { return value_->get<std::string>(); }

std::uint64_t JsonReader::number() const {
  if (!value_->is_number_unsigned()) throw std::runtime_error("the JSON value is not a whole number");
  return value_->get<std::uint64_t>();
}

double JsonReader::real() const { return value_->get<double>(); }

bool JsonReader::boolean() const { return value_->get<bool>(); }

}  // namespace regrow::test
