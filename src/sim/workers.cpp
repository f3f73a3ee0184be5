#include "sim/workers.h"

#include <algorithm>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "sim/simulation.h"

namespace gamut::sim {

struct Workers::Arena : tbb::task_arena {
  using tbb::task_arena::task_arena;
};

// oneTBB complains on stderr of an arena with more threads than the machine has.
Workers::Workers(int count) : count_(count > 1 ? std::min(count, tbb::info::default_concurrency()) : 1) {}

Workers::~Workers() = default;

Workers& Workers::of(Session& session) { return session.extensions.get<Workers>(session.settings.threads); }

void Workers::share(std::size_t size, const std::function<void(std::size_t, int)>& work) {
  if (arena_ == nullptr) arena_ = std::make_unique<Arena>(count_);
  arena_->execute([&] {
    tbb::parallel_for(std::size_t{0}, size,
                      [&](std::size_t index) { work(index, tbb::this_task_arena::current_thread_index()); });
  });
}

}  // namespace gamut::sim
