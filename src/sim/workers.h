// Shares work among threads.
#pragma once

#include <functional>
#include <memory>

namespace gamut::sim {

class Session;

class Workers {
 public:
  // Those of a run. Only its own thread may share work among them.
  static Workers& of(Session& session);
  explicit Workers(int count);
  ~Workers();

  int count() const { return count_; }
  // Calls `work` for each index below `size`, and tells it which of the workers is calling.
  void share(std::size_t size, const std::function<void(std::size_t index, int worker)>& work);

 private:
  struct Arena;

  int count_;
  std::unique_ptr<Arena> arena_;  // made when it is first needed
};

}  // namespace gamut::sim
