#include "markov/threads.h"

#include <algorithm>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace gamut::markov {

void share_out(std::int64_t count, int threads, const std::function<void(std::int64_t, std::int64_t)>& work) {
  if (threads == 1 || count <= 1) return work(0, count);
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena(threads == 0 ? cores : std::min(threads, cores)).execute([&] {
    using Range = tbb::blocked_range<std::int64_t>;
    tbb::parallel_for(Range(0, count), [&](const Range& range) { work(range.begin(), range.end()); });
  });
}

}  // namespace gamut::markov
