// Memory for bulk loads. The first touch of ordinary pages can cost more than
// all the rest of a load, and a huge page takes one fault for 512 of them.

#ifndef HEDGEROW_CORE_BASE_HUGE_PAGE_H_
#define HEDGEROW_CORE_BASE_HUGE_PAGE_H_

#include <cstddef>
#include <memory>

namespace hedgerow {

// Its bytes begin at a multiple of kBytes. Where the system gives no huge
// pages, they are ordinary memory.
class HugePage {
 public:
  static constexpr size_t kBytes = size_t{2} << 20;

  // Without memory it fails as `new` does.
  HugePage();

  char* data() const { return bytes_.get(); }

 private:
  struct Unmapper {
    void operator()(char* bytes) const;
  };

  std::unique_ptr<char, Unmapper> bytes_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_HUGE_PAGE_H_
