// Typed code to nodes and commands. A compiler owns what it makes. The program has one; code that comes
// later (--until, a server's request) gets its own.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/code.h"
#include "sim/extensions.h"
#include "sim/node.h"

namespace gamut::sim {

class Program;

class Compiler {
 public:
  explicit Compiler(const Program& program) : program_(program) {}
  Compiler(const Compiler&) = delete;
  Compiler& operator=(const Compiler&) = delete;
  ~Compiler();

  const Program& program() const { return program_; }

  const Node& expression(const model::Expr& expr);
  const Node* facet(const model::Stmt& stmt, std::string_view name);  // null if it was left out
  const Target& target(const model::Expr& variable);
  const Command& block(std::span<const model::Stmt> statements);
  Formula formula(const model::Formula& formula);
  Routine routine(const model::Routine& routine);

  // Only of values that cannot change, as all threads will share it.
  const Node& constant(Value value);
  // A value is made safe to share among threads, such as a name that a command puts in a map.
  Value permanent(Value value);

  template <class T, class... Arguments>
  T& make(Arguments&&... arguments) {
    T* made = new T(std::forward<Arguments>(arguments)...);
    keep(made, [](void* owned) { delete static_cast<T*>(owned); });
    return *made;
  }

  // A command from a function `Flow(Frame&)`, or `void(Frame&)` if the flow always goes on.
  template <class Function>
  Command& command(Function function) {
    struct Calling final : Command {
      explicit Calling(Function function) : function(std::move(function)) {}
      Flow run(Frame& frame) const override {
        if constexpr (std::is_void_v<decltype(function(frame))>) {
          function(frame);
          return Flow::next;
        } else {
          return function(frame);
        }
      }
      Function function;
    };
    return make<Calling>(std::move(function));
  }

  // A node from a function `T(Frame&)`.
  template <class Function>
  const Node& node(Function function) {
    struct Calling final : NodeOf<Calling, decltype(function(std::declval<Frame&>()))> {
      explicit Calling(Function function) : function(std::move(function)) {}
      auto compute(Frame& frame) const { return function(frame); }
      Function function;
    };
    return make<Calling>(std::move(function));
  }

  Extensions extensions;  // what the statements of a library share, such as compiled kernels

 private:
  void keep(void* made, void (*destroy)(void*));

  const Program& program_;
  std::vector<std::pair<void*, void (*)(void*)>> made_;
  std::vector<Value> permanent_;
};

// The body of a statement that other agents run, as that of `ask` is.
class RemoteBody {
 public:
  RemoteBody(Compiler& compiler, const model::Stmt& stmt);

  // Each living agent among the items runs it in turn. Returns the flow for the statement to return.
  Flow run(Frame& frame, const class Items& agents) const;

 private:
  const Command* body_;  // null if it is empty
  int myself_;
};

}  // namespace gamut::sim
