// The kernel IR: the right side of a system of equations as a graph of operations on doubles.
//
// A kernel has no control flow. Both arms of a choice are computed and one is selected; the two
// operations that could be noticed on the wrong arm, `call` and `callback`, carry a condition. A kernel
// never raises either: each group has a `fault` value that is true where the model would have raised,
// and the caller then repeats that evaluation by slower means to learn why.
//
// A kernel does not know how many members a system has. Every value belongs to a scope, which is a
// table whose rows are given at run time, and is computed once for each row of it.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

namespace gamut::ode {

using Ref = std::int32_t;  // an instruction, and the value it computes
constexpr Ref kNoRef = -1;

using ScopeId = std::int32_t;
constexpr ScopeId kSystemScope = 0;  // one row: what is the same for all members

// A truth is 0 or 1, and an int is a whole number that fits in 32 bits.
enum class Op : std::uint8_t {
  constant,
  time,
  state,  // variable `index` of the member
  input,  // column `index`, which stands still during a solve
  peer,   // the place in the state vector that link column `index` names, or operand 0 if that is negative
  add,
  subtract,
  multiply,
  divide,
  negate,
  absolute,
  square_root,
  truncate,  // to an int, saturating; NaN gives 0
  int_add,   // these three wrap around
  int_subtract,
  int_multiply,
  less,
  less_equal,
  equal,
  both,
  either,
  invert,
  select,    // operand 0 ? operand 1 : operand 2
  call,      // function `index` of operands 1 and 2 where operand 0 holds, else 0
  callback,  // the host's answer to question `index` where operand 0 holds, else 0; asked in order
  sum,       // of operand 0 over the rows of list `index`, in order, from 0
};

struct Instruction {
  Op op = Op::constant;
  ScopeId scope = kSystemScope;
  std::array<Ref, 3> operands{kNoRef, kNoRef, kNoRef};  // always earlier instructions
  std::int32_t index = 0;
  double number = 0;
};

// A pure function of one or two doubles, given by one of the pointers. If it throws, the call gives NaN.
struct Function {
  std::string name;
  double (*unary)(double) = nullptr;
  double (*binary)(double, double) = nullptr;
  int (*rounding)(double) = nullptr;

  double operator()(double first, double second) const noexcept;
};

// Members that share their equations.
struct Group {
  ScopeId scope = kSystemScope;
  std::vector<Ref> slopes;  // one for each state variable
  Ref fault = kNoRef;
};

struct Kernel {
  std::vector<Instruction> code;
  std::vector<ScopeId> parents{kSystemScope};  // each row of a scope belongs to one row of its parent
  std::vector<Group> groups;
  std::vector<Function> functions;
  int input_count = 0;
  int link_count = 0;

  bool uses(Op op) const;
  // Whether the slopes of a member follow from its own state and inputs alone.
  bool is_self_contained() const;
};

// The rows that a kernel runs over. The state vector holds the groups in turn, and in a group each
// variable in turn, for all its members.
struct Tables {
  std::vector<const double*> inputs;
  std::vector<const std::int32_t*> links;
  // For each scope but the system's: the rows of parent row p are from starts[p] up to starts[p + 1].
  std::vector<const std::int32_t*> starts;
};

// Answers a kernel's callbacks.
class Host {
 public:
  virtual ~Host() = default;
  virtual double answer(int question, int member) noexcept = 0;  // `member` counts within its group
};

// Builds a kernel. Asking twice for the same value gives the same instruction, and each instruction
// goes to the outermost scope that its operands allow.
class KernelBuilder {
 public:
  int add_group(int variable_count);
  ScopeId scope_of_group(int group) const { return kernel_.groups[group].scope; }
  ScopeId add_list(ScopeId parent);

  Ref constant(double number);
  Ref truth(bool holds) { return constant(holds ? 1 : 0); }
  Ref time();
  Ref state(int group, int variable);
  Ref add_input(ScopeId scope);
  Ref add_peer(ScopeId scope, Ref otherwise);
  Ref apply(Op op, Ref first, Ref second = kNoRef);
  Ref select(Ref condition, Ref then, Ref otherwise);
  Ref call(const Function& function, Ref when, Ref first, Ref second = kNoRef);
  Ref callback(int group, int question, Ref when);
  Ref sum(ScopeId list, Ref term);

  void set_slope(int group, int variable, Ref slope) { kernel_.groups[group].slopes[variable] = slope; }
  void add_fault(int group, Ref condition);

  const Instruction& operator[](Ref ref) const { return kernel_.code[ref]; }
  bool is_constant(Ref ref, double number) const;
  const Kernel& kernel() const { return kernel_; }

 private:
  Ref add(Instruction instruction);
  Ref simplified(Op op, Ref first, Ref second);

  Kernel kernel_;
  std::map<std::tuple<Op, ScopeId, std::array<Ref, 3>, std::int32_t, std::uint64_t>, Ref> known_;
};

}  // namespace gamut::ode
