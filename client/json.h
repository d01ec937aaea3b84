// The API's messages as Protobuf JSON. Protobuf's own converter takes longer
// over one operation than the server does, so operations and results have
// their own; tests hold them equal to it.

#ifndef HEDGEROW_CLIENT_JSON_H_
#define HEDGEROW_CLIENT_JSON_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "hedgerow/v1/operation.pb.h"

namespace hedgerow {

// INVALID_ARGUMENT names the fault.
absl::StatusOr<v1::Operation> ParseOperation(std::string_view json);

// One line without its end, with default values printed.
std::string ToJson(const google::protobuf::Message& message);
// The same without default values.
std::string ToBriefJson(const google::protobuf::Message& message);

// As ToJson, but a refusal is only its error.
void AppendJson(const v1::Result& result, std::string& out);

}  // namespace hedgerow

#endif  // HEDGEROW_CLIENT_JSON_H_
