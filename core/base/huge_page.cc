#include "core/base/huge_page.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace hedgerow {

HugePage::HugePage() {
  // Twice the size holds an aligned stretch; the rest is given back.
  void* const mapping = mmap(nullptr, 2 * kBytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  // The last such stretch, so that the next mapping can merge with it.
  const size_t after = reinterpret_cast<uintptr_t>(mapping) % kBytes;
  bytes_.reset(static_cast<char*>(mapping) + (kBytes - after));
  munmap(mapping, kBytes - after);
  if (after > 0) munmap(data() + kBytes, after);
  madvise(data(), kBytes, MADV_HUGEPAGE);
}

void HugePage::Unmapper::operator()(char* bytes) const {
  munmap(bytes, kBytes);
}

}  // namespace hedgerow
