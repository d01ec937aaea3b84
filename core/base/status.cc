#include "core/base/status.h"

#include <array>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/cord.h"
#include "absl/strings/str_format.h"

namespace hedgerow {
namespace {

constexpr char kUnreadableDocument[] = "hedgerow/unreadable-document";
constexpr char kBadLanguage[] = "hedgerow/bad-language";

absl::Status Tagged(const char* tag, const std::string& message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(tag, absl::Cord());
  return status;
}

}  // namespace

absl::Status UnreadableDocumentError(const std::string& message) {
  return Tagged(kUnreadableDocument, message);
}

absl::Status BadLanguageError(const std::string& message) {
  return Tagged(kBadLanguage, message);
}

Fault FaultOf(const absl::Status& status) {
  if (status.GetPayload(kUnreadableDocument)) return Fault::kUnreadableDocument;
  if (status.GetPayload(kBadLanguage)) return Fault::kBadLanguage;
  return Fault::kRequest;
}

std::string FormatBytes(double bytes) {
  constexpr std::array kUnits = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  if (bytes < 1024) return absl::StrFormat("%.0f B", bytes);
  size_t unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) {
    bytes /= 1024;
  }
  return absl::StrFormat("%.1f %s", bytes, kUnits[unit]);
}

void Die(const char* file, int line, const char* condition) {
  absl::FPrintF(stderr, "%s:%d: broken invariant: %s\n", file, line, condition);
  std::abort();
}

}  // namespace hedgerow
