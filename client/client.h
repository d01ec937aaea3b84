// The C++ client. proto/hedgerow/v1/service.proto says what each call means.

#ifndef HEDGEROW_CLIENT_CLIENT_H_
#define HEDGEROW_CLIENT_CLIENT_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "hedgerow/v1/service.pb.h"

namespace hedgerow {

struct ClientOptions {
  std::string address = "127.0.0.1:7411";
  std::string token;  // Sent as a bearer token unless empty.
  bool tls = false;
  std::string trusted_certificates;  // PEM; empty for the system's.
  absl::Duration timeout = absl::InfiniteDuration();  // Of each call.
};

// One Edit call. One thread may send while another receives; a client that
// sends far ahead must do so, or both sides wait for each other.
class EditStream {
 public:
  // Cancels the call if it is not finished.
  virtual ~EditStream() = default;
  // False if the call has ended.
  virtual bool Send(const v1::EditRequest& request) = 0;
  virtual void EndRequests() = 0;
  // False after the last response.
  virtual bool Receive(v1::EditResponse& response) = 0;
  // How the call ended. Once, after Receive has returned false and sending has
  // stopped.
  virtual absl::Status Finish() = 0;
};

// Thread-safe. Connects at the first call. UNAVAILABLE means that no server
// answers; FaultOf tells a bad document from a bad language. Only calls that
// read, and an Apply with a request id, are tried again: after UNAVAILABLE or
// DEADLINE_EXCEEDED, any other change may or may not have happened.
class Client {
 public:
  explicit Client(ClientOptions options = {});
  ~Client();

  absl::StatusOr<v1::AddLanguageResponse> AddLanguage(
      const v1::AddLanguageRequest& request) const;
  absl::StatusOr<v1::Language> GetLanguage(const std::string& name) const;
  absl::StatusOr<v1::ListLanguagesResponse> ListLanguages() const;
  absl::Status RemoveLanguage(const std::string& name) const;

  absl::StatusOr<v1::CreateResponse> Create(
      const v1::CreateRequest& request) const;
  // Sends `header` with its named files, then what `read` gives until that is
  // empty. An error from `read` cancels the load.
  absl::StatusOr<v1::LoadResponse> Load(
      v1::LoadRequest header,
      absl::FunctionRef<absl::StatusOr<std::string_view>()> read) const;
  // An error from `write` ends the call and is returned.
  absl::Status Export(
      const std::string& document,
      absl::FunctionRef<absl::Status(std::string_view)> write) const;
  absl::StatusOr<v1::DescribeResponse> Describe(
      const std::string& document) const;
  absl::StatusOr<v1::ListResponse> List() const;
  absl::Status Drop(const std::string& document) const;

  absl::StatusOr<v1::RelabelResponse> Relabel(
      const v1::RelabelRequest& request) const;
  absl::StatusOr<v1::AddChildResponse> AddChild(
      const v1::AddChildRequest& request) const;
  absl::StatusOr<v1::InsertResponse> Insert(
      const v1::InsertRequest& request) const;
  absl::StatusOr<v1::DeleteResponse> Delete(
      const v1::DeleteRequest& request) const;
  absl::StatusOr<v1::QueryResponse> Query(
      const v1::QueryRequest& request) const;

  absl::StatusOr<v1::ApplyResponse> Apply(
      const v1::ApplyRequest& request) const;
  // Opens a call whose requests go to `document`. It must not outlive this.
  std::unique_ptr<EditStream> Edit(const std::string& document) const;

  absl::StatusOr<v1::ExplainResponse> Explain(
      const v1::ExplainRequest& request) const;
  absl::StatusOr<v1::SuggestResponse> Suggest(
      const v1::SuggestRequest& request) const;
  // Hands each change to `see` until it returns false.
  absl::Status Watch(
      const v1::WatchRequest& request,
      absl::FunctionRef<bool(const v1::WatchResponse&)> see) const;
  absl::StatusOr<v1::DrawResponse> Draw(const v1::DrawRequest& request) const;

  // OK if gRPC's health service says that the server is serving.
  absl::Status CheckHealth() const;

 private:
  class Connection;
  std::unique_ptr<const Connection> connection_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CLIENT_CLIENT_H_
