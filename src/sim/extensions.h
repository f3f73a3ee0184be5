// Lets a part of the library keep state of its own on a simulation, a population or an agent, without
// the core naming it.
#pragma once

#include <memory>
#include <type_traits>
#include <vector>

namespace gamut::sim {

class Extensions {
 public:
  template <class T>
  T* find() const {
    for (const Entry& entry : entries_) {
      if (entry.key == &kKey<T>) return static_cast<T*>(entry.state.get());
    }
    return nullptr;
  }

  // Makes it on first use, from the arguments.
  template <class T, class... Arguments>
  T& get(Arguments&&... arguments) {
    if (T* state = find<T>()) return *state;
    T* state = new T(std::forward<Arguments>(arguments)...);
    entries_.push_back({&kKey<T>, Owner(state, [](void* owned) { delete static_cast<T*>(owned); })});
    return *state;
  }

  void clear() { std::vector<Entry>().swap(entries_); }

 private:
  using Owner = std::unique_ptr<void, void (*)(void*)>;
  struct Entry {
    const void* key;
    Owner state;
  };

  template <class T>
  static constexpr char kKey = 0;

  std::vector<Entry> entries_;
};

}  // namespace gamut::sim
