#include "client/json.h"

#include <cmath>
#include <cstdint>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "google/protobuf/util/json_util.h"
#include "nlohmann/json.hpp"

namespace hedgerow {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::json;

absl::Status Wrong(const FieldDescriptor& field, const char* wanted) {
  return absl::InvalidArgumentError(
      absl::StrFormat(R"("%s" must be %s)", field.json_name(), wanted));
}

absl::StatusOr<const FieldDescriptor*> FindField(const Descriptor& type,
                                                 const std::string& key) {
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (field->json_name() == key || field->name() == key) return field;
  }
  std::string known;
  for (int i = 0; i < type.field_count(); ++i) {
    const std::string& name = type.field(i)->json_name();
    if (name == "document") continue;
    absl::StrAppend(&known, known.empty() ? "" : ", ", name);
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      R"(unknown field "%s"; expected one of %s)", key.substr(0, 80), known));
}

std::optional<uint64_t> WholeNumber(const Json& value) {
  if (value.is_number_unsigned()) return value.get<uint64_t>();
  if (value.is_number_float()) {
    const double real = value.get<double>();
    if (real < 0 || real > 0x1p53 || real != std::floor(real)) return {};
    return static_cast<uint64_t>(real);
  }
  uint64_t number = 0;
  if (value.is_string() &&
      absl::SimpleAtoi(value.get_ref<const std::string&>(), &number)) {
    return number;
  }
  return std::nullopt;
}

absl::Status Fill(const Json& object, Message& message);

// Covers the field types that an Operation holds.
absl::Status SetField(const Json& value, const FieldDescriptor& field,
                      Message& message) {
  const auto& reflection = *message.GetReflection();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      if (!value.is_object()) return Wrong(field, "an object");
      return Fill(value, *reflection.MutableMessage(&message, &field));
    case FieldDescriptor::CPPTYPE_STRING:
      if (!value.is_string()) return Wrong(field, "a string");
      reflection.SetString(&message, &field, value.get<std::string>());
      return absl::OkStatus();
    case FieldDescriptor::CPPTYPE_BOOL:
      if (!value.is_boolean()) return Wrong(field, "true or false");
      reflection.SetBool(&message, &field, value.get<bool>());
      return absl::OkStatus();
    default:
      const std::optional<uint64_t> number = WholeNumber(value);
      if (!number) return Wrong(field, "a whole number, 0 or more");
      reflection.SetUInt64(&message, &field, *number);
      return absl::OkStatus();
  }
}

// Recurses as deep as the message types nest, whatever the input.
absl::Status Fill(const Json& object, Message& message) {
  for (auto member = object.begin(); member != object.end(); ++member) {
    ASSIGN_OR_RETURN(const FieldDescriptor* field,
                     FindField(*message.GetDescriptor(), member.key()));
    if (member->is_null()) continue;
    if (const auto* choice = field->real_containing_oneof()) {
      if (const FieldDescriptor* other =
              message.GetReflection()->GetOneofFieldDescriptor(message,
                                                               choice)) {
        return absl::InvalidArgumentError(
            absl::StrFormat(R"(give "%s" or "%s", not both)",
                            other->json_name(), field->json_name()));
      }
    }
    RETURN_IF_ERROR(SetField(*member, *field, message));
  }
  return absl::OkStatus();
}

std::string Printed(const Message& message, bool with_defaults) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = with_defaults;
  std::string json;
  HEDGEROW_CHECK(MessageToJsonString(message, &json, options).ok());
  return json;
}

}  // namespace

absl::StatusOr<v1::Operation> ParseOperation(std::string_view json) {
  Json value;
  try {
    value = Json::parse(json);
  } catch (const Json::exception& error) {
    // The library's message begins with its own code and a line number.
    std::string_view cause = error.what();
    const size_t column = cause.find("column ");
    cause.remove_prefix(column != cause.npos ? column : cause.find("] ") + 2);
    return absl::InvalidArgumentError(
        absl::StrFormat("not JSON: %s", cause.substr(0, 300)));
  }
  if (!value.is_object()) {
    return absl::InvalidArgumentError(
        R"(an operation is a JSON object, such as {"query": {}})");
  }
  v1::Operation operation;
  RETURN_IF_ERROR(Fill(value, operation));
  return operation;
}

std::string ToJson(const Message& message) { return Printed(message, true); }

std::string ToBriefJson(const Message& message) {
  return Printed(message, false);
}

void AppendJson(const v1::Result& result, std::string& out) {
  if (result.has_error()) {
    absl::StrAppend(&out, R"({"error":)", ToJson(result.error()), "}");
    return;
  }
  const v1::Metrics& metrics = result.metrics();
  absl::StrAppend(&out, R"({"revision":")", result.revision(), R"(","valid":)",
                  result.valid() ? "true" : "false", R"(,"node":")",
                  result.node(), R"(","metrics":{"work":")", metrics.work(),
                  R"(","depth":")", metrics.depth(), R"(","processors":")",
                  metrics.processors(), R"(","rounds":)", metrics.rounds(),
                  R"(,"nanos":")", metrics.nanos(), R"(","algorithm":")",
                  metrics.algorithm(), R"("}})");
}

}  // namespace hedgerow
