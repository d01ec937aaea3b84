#include "server/edit_pipeline.h"

#include <utility>

#include "proto/convert.h"

namespace hedgerow::server {
namespace {

// Operations, plus one for each request. It bounds a commit's length too.
constexpr size_t kMostWaiting = 2048;

}  // namespace

EditPipeline::EditPipeline(Registry& registry, Respond respond)
    : registry_(registry), respond_(std::move(respond)) {
  if (registry.durable()) answerer_ = std::thread([this] { AnswerAll(); });
}

EditPipeline::~EditPipeline() {
  if (!answerer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  changed_.notify_all();
  answerer_.join();
}

void EditPipeline::Push(const v1::EditRequest& request) {
  if (!request.document().empty()) document_ = request.document();
  const auto document = registry_.Find(document_);
  Answers answers;
  answers.reserve(request.operations_size());
  for (const v1::Operation& operation : request.operations()) {
    answers.push_back(document.ok()
                          ? (*document)->Start(operation)
                          : HostedDocument::Tentative{document.status()});
  }
  if (!answerer_.joinable()) return Answer(answers);

  std::unique_lock lock(mutex_);
  waiting_size_ += answers.size() + 1;
  waiting_.push_back(std::move(answers));
  changed_.notify_all();
  changed_.wait(lock, [this] { return waiting_size_ < kMostWaiting; });
}

void EditPipeline::Answer(const Answers& answers) {
  v1::EditResponse response;
  for (const HostedDocument::Tentative& answer : answers) {
    v1::Result& result = *response.add_results();
    if (const absl::StatusOr<Outcome> outcome = answer.Await(); outcome.ok()) {
      ToProto(*outcome, result);
    } else {
      *result.mutable_error() = ToProto(outcome.status());
    }
  }
  respond_(response);
}

void EditPipeline::AnswerAll() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return ended_ || !waiting_.empty(); });
    if (waiting_.empty()) return;
    const Answers answers = std::move(waiting_.front());
    waiting_.pop_front();
    waiting_size_ -= answers.size() + 1;
    changed_.notify_all();
    lock.unlock();
    Answer(answers);
  }
}

}  // namespace hedgerow::server
