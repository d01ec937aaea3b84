#include "server/rpc/monitor.h"

#include <exception>
#include <vector>

#include "absl/strings/str_cat.h"
#include "prometheus/counter.h"
#include "prometheus/exposer.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "server/registry.h"

namespace hedgerow::server {
namespace {

prometheus::Histogram::BucketBoundaries PowersOfFour(double first, int count) {
  prometheus::Histogram::BucketBoundaries bounds = {first};
  while (--count > 0) bounds.push_back(bounds.back() * 4);
  return bounds;
}

// Asks the documents at each scrape.
class Gauges : public prometheus::Collectable {
 public:
  explicit Gauges(const Registry& registry) : registry_(registry) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    std::vector<prometheus::MetricFamily> families;
    const auto add = [&](const char* name, const char* help, uint64_t value) {
      prometheus::ClientMetric metric;
      metric.gauge.value = static_cast<double>(value);
      families.push_back({name, help, prometheus::MetricType::Gauge, {metric}});
    };
    if (const auto list = registry_.List(); list.ok()) {
      uint64_t threads = 0;
      for (const auto& document : list->documents()) {
        threads += document.active_threads();
      }
      add("hedgerow_documents", "Documents held", list->documents_size());
      add("hedgerow_active_threads", "Re-computation threads under way",
          threads);
    }
    add("hedgerow_memory_bytes", "Memory charged to documents",
        registry_.memory_used());
    add("hedgerow_memory_limit_bytes", "The value of --max-memory",
        registry_.limits().max_memory);
    return families;
  }

 private:
  const Registry& registry_;
};

class PrometheusMonitor : public Monitor {
 public:
  PrometheusMonitor(const std::string& address, const Registry& registry)
      : gauges_(std::make_shared<Gauges>(registry)), exposer_(address) {
    exposer_.RegisterCollectable(metrics_);
    exposer_.RegisterCollectable(gauges_);
  }

  int port() const override { return exposer_.GetListeningPorts().front(); }

  void RecordCall(const char* method, absl::StatusCode code,
                  double seconds) override {
    calls_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}})
        .Increment();
    latency_.Add({{"method", method}}, latency_bounds_).Observe(seconds);
  }

  void RecordCost(uint64_t work, uint64_t depth) override {
    work_.Observe(static_cast<double>(work));
    depth_.Observe(static_cast<double>(depth));
  }

 private:
  prometheus::Family<prometheus::Histogram>& Histograms(const char* name,
                                                        const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(
        *metrics_);
  }

  const std::shared_ptr<prometheus::Registry> metrics_ =
      std::make_shared<prometheus::Registry>();
  prometheus::Family<prometheus::Counter>& calls_ =
      prometheus::BuildCounter()
          .Name("hedgerow_calls_total")
          .Help("Finished calls")
          .Register(*metrics_);
  prometheus::Family<prometheus::Histogram>& latency_ = Histograms(
      "hedgerow_call_seconds", "Time from a call's start to its end");
  const prometheus::Histogram::BucketBoundaries latency_bounds_ =
      PowersOfFour(4e-6, 13);
  prometheus::Histogram& work_ =
      Histograms("hedgerow_work", "Counted work of an operation, batch or load")
          .Add({}, PowersOfFour(16, 14));
  prometheus::Histogram& depth_ =
      Histograms("hedgerow_depth", "Counted depth of the same")
          .Add({}, PowersOfFour(4, 12));
  const std::shared_ptr<Gauges> gauges_;
  prometheus::Exposer exposer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Monitor>> Monitor::Start(
    const std::string& address, const Registry& registry) {
  try {
    return std::make_unique<PrometheusMonitor>(address, registry);
  } catch (const std::exception&) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot serve metrics on ", address,
                     "; it must be a free HOST:PORT of this machine"));
  }
}

}  // namespace hedgerow::server
