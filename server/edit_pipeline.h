// The work of one Edit call. With a store, a second thread waits for the
// commits and answers, so that the edits that arrive meanwhile share the next.

#ifndef HEDGEROW_SERVER_EDIT_PIPELINE_H_
#define HEDGEROW_SERVER_EDIT_PIPELINE_H_

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "server/registry.h"

namespace hedgerow::server {

class EditPipeline {
 public:
  // Gets one response for each request, in order.
  using Respond = std::function<void(const v1::EditResponse&)>;

  EditPipeline(Registry& registry, Respond respond);
  // Waits for the last response.
  ~EditPipeline();

  // Blocks while too much is unanswered.
  void Push(const v1::EditRequest& request);

 private:
  using Answers = std::vector<HostedDocument::Tentative>;

  void Answer(const Answers& answers);
  void AnswerAll();

  Registry& registry_;
  const Respond respond_;
  std::string document_;
  std::mutex mutex_;
  std::condition_variable changed_;
  // Guarded by mutex_:
  std::deque<Answers> waiting_;
  size_t waiting_size_ = 0;
  bool ended_ = false;
  std::thread answerer_;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_EDIT_PIPELINE_H_
