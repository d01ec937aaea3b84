#include "client/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/xml/gather.h"
#include "proto/convert.h"

namespace hedgerow {
namespace {

constexpr size_t kReadBytes = size_t{64} << 10;

absl::Status CannotRead(const std::string& path, int error) {
  return {error == ENOENT ? absl::StatusCode::kNotFound
                          : absl::StatusCode::kInvalidArgument,
          absl::StrCat("cannot read ", path, ": ",
                       std::generic_category().message(error))};
}

void MoveFiles(NamedFiles&& files,
               google::protobuf::RepeatedPtrField<v1::File>& out) {
  for (auto& [name, content] : files) {
    v1::File& file = *out.Add();
    file.set_name(AsWireText(name));
    file.set_content(std::move(content));
  }
}

}  // namespace

absl::StatusOr<std::unique_ptr<InputFile>> InputFile::Open(
    const std::string& path) {
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return CannotRead(path, errno);
  std::unique_ptr<InputFile> file(new InputFile(path, descriptor));
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return CannotRead(path, errno);
  if (S_ISDIR(status.st_mode)) return CannotRead(path, EISDIR);
  if (S_ISREG(status.st_mode)) file->size_ = status.st_size;
  return file;
}

InputFile::InputFile(std::string path, int descriptor)
    : path_(std::move(path)),
      descriptor_(descriptor),
      buffer_(kReadBytes, '\0') {}

InputFile::~InputFile() { close(descriptor_); }

absl::StatusOr<std::string_view> InputFile::Read() {
  while (true) {
    const ssize_t count = read(descriptor_, buffer_.data(), buffer_.size());
    if (count >= 0) return std::string_view(buffer_.data(), count);
    if (errno != EINTR) return CannotRead(path_, errno);
  }
}

absl::StatusOr<NamedFiles> InputFile::GatherNamedFiles(
    const std::string& encoding,
    const std::vector<std::string>& allowed) const {
  if (!size_ || path_ == "-") return NamedFiles();
  return xml::GatherDocumentFiles(path_, encoding, allowed);
}

absl::StatusOr<std::string> ReadWholeFile(const std::string& path) {
  ASSIGN_OR_RETURN(const auto file, InputFile::Open(path));
  std::string bytes;
  while (true) {
    ASSIGN_OR_RETURN(const std::string_view piece, file->Read());
    if (piece.empty()) return bytes;
    bytes += piece;
  }
}

absl::StatusOr<SourceFiles> ReadLanguageFiles(
    const std::string& path, const std::vector<std::string>& allowed) {
  SourceFiles source{.name = path};
  ASSIGN_OR_RETURN(source.bytes, ReadWholeFile(path));
  ASSIGN_OR_RETURN(source.named, xml::GatherSchemaFiles(path, allowed));
  return source;
}

absl::StatusOr<v1::Language> AddLanguageFile(
    const Client& client, const std::string& name, const std::string& path,
    const std::string& start, const std::vector<std::string>& allowed) {
  ASSIGN_OR_RETURN(SourceFiles source, ReadLanguageFiles(path, allowed));
  v1::AddLanguageRequest request;
  request.set_name(name);
  request.set_start(start);
  request.mutable_file()->set_name(AsWireText(source.name));
  request.mutable_file()->set_content(std::move(source.bytes));
  MoveFiles(std::move(source.named), *request.mutable_named_files());
  ASSIGN_OR_RETURN(const auto response, client.AddLanguage(request));
  return response.language();
}

absl::StatusOr<v1::LoadResponse> LoadFile(
    const Client& client, v1::LoadRequest header,
    const std::vector<std::string>& allowed, const LoadProgress& progress) {
  ASSIGN_OR_RETURN(const auto file, InputFile::Open(header.file_name()));
  bool is_xml = true;
  if (!header.language().empty()) {
    ASSIGN_OR_RETURN(const auto language,
                     client.GetLanguage(header.language()));
    is_xml = language.kind() == v1::KIND_TREE;
  }
  if (is_xml) {
    ASSIGN_OR_RETURN(NamedFiles named,
                     file->GatherNamedFiles(header.encoding(), allowed));
    MoveFiles(std::move(named), *header.mutable_named_files());
  }
  header.set_file_name(AsWireText(header.file_name()));
  uint64_t sent = 0;
  return client.Load(std::move(header), [&] {
    if (progress) progress(sent, file->size());
    absl::StatusOr<std::string_view> piece = file->Read();
    if (piece.ok()) sent += piece->size();
    return piece;
  });
}

}  // namespace hedgerow
