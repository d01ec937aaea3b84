// Starts a list on a server, asks why it is invalid, and mends it.
//
//   example_client [HOST:PORT]     The token, if any, is in HEDGEROW_TOKEN.

#include "client/client.h"

#include <cstdlib>
#include <iostream>
#include <utility>

namespace {

namespace v1 = hedgerow::v1;

constexpr char kName[] = "example-cpp";

void Require(const absl::Status& status) {
  if (status.ok()) return;
  std::cerr << status << "\n";
  std::exit(EXIT_FAILURE);
}

template <typename Reply>
Reply Require(absl::StatusOr<Reply> reply) {
  Require(reply.status());
  return *std::move(reply);
}

template <typename Reply>
void Show(const char* step, const Reply& reply) {
  std::cout << step << ": " << (reply.valid() ? "valid" : "invalid")
            << " at revision " << reply.revision() << "\n";
}

}  // namespace

int main(int argc, char** argv) {
  hedgerow::ClientOptions options;
  if (argc > 1) options.address = argv[1];
  if (const char* token = std::getenv("HEDGEROW_TOKEN")) options.token = token;
  options.timeout = absl::Seconds(30);
  const hedgerow::Client client(options);

  // client/files.h has AddLanguageFile and LoadFile for files on disk.
  v1::AddLanguageRequest language;
  language.set_name(kName);
  language.mutable_file()->set_name("list.dtd");
  language.mutable_file()->set_content(
      "<!ELEMENT list (item+)> <!ELEMENT item (#PCDATA)>");
  Require(client.AddLanguage(language));

  v1::CreateRequest create;
  create.set_document(kName);
  create.set_language(kName);
  create.set_root("list");
  Show("an empty list", Require(client.Create(create)));

  v1::ExplainRequest explain;
  explain.set_document(kName);
  const v1::ExplainResponse why = Require(client.Explain(explain));
  for (const v1::Problem& problem : why.problems()) {
    std::cout << problem.path() << ": " << problem.message() << "\n";
  }

  // With a request id, the client may repeat a batch whose reply was lost.
  v1::ApplyRequest batch;
  batch.set_document(kName);
  batch.set_request_id("first-items");
  batch.set_require_valid(true);
  for (const char* xml : {"<item>hazel</item>", "<item>holly</item>"}) {
    v1::AddChildRequest& add = *batch.add_operations()->mutable_add_child();
    add.set_parent_path("/list");
    add.set_xml(xml);
  }
  Show("two items", Require(client.Apply(batch)));

  Require(client.Drop(kName));
  Require(client.RemoveLanguage(kName));
}
