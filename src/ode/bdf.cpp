#include "ode/bdf.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <new>
#include <optional>
#include <vector>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "base/error.h"
#include "ode/jacobian.h"

namespace gamut::ode {
namespace {

constexpr std::size_t kSmallSystem = 32;
constexpr std::size_t kLargestByDifferences = 300;
constexpr int kKrylovDimension = 30;
constexpr int kMostIdleSteps = 1000;

// What a callback tells CVODE.
constexpr int kDone = 0;
constexpr int kTrySmallerStep = 1;
constexpr int kGiveUp = -1;

std::span<double> items(N_Vector vector) {
  return {NV_DATA_S(vector), static_cast<std::size_t>(NV_LENGTH_S(vector))};
}

// CVODE spends most of its time in these few operations, and Debian builds its own without optimisation.
void use_own_operations(N_Vector vector) {
  vector->ops->nvlinearsum = [](double a, N_Vector x, double b, N_Vector y, N_Vector result) {
    for (std::size_t i = 0; i < items(x).size(); ++i) items(result)[i] = a * items(x)[i] + b * items(y)[i];
  };
  vector->ops->nvscale = [](double factor, N_Vector x, N_Vector result) {
    for (std::size_t i = 0; i < items(x).size(); ++i) items(result)[i] = factor * items(x)[i];
  };
  vector->ops->nvconst = [](double value, N_Vector result) { std::ranges::fill(items(result), value); };
  vector->ops->nvwrmsnorm = [](N_Vector x, N_Vector weights) {
    double squares = 0;
    for (std::size_t i = 0; i < items(x).size(); ++i) squares += std::pow(items(x)[i] * items(weights)[i], 2);
    return std::sqrt(squares / static_cast<double>(items(x).size()));
  };
}

// What CVODE needs for systems of one size and pattern.
struct Solver {
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver() {
    CVodeFree(&memory);
    SUNLinSolFree(linear_solver);
    SUNMatDestroy(matrix);
    N_VDestroy(state);
    N_VDestroy(spare);
    SUNContext_Free(&context);
  }

  SUNContext context = nullptr;
  N_Vector state = nullptr;
  N_Vector spare = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver linear_solver = nullptr;
  void* memory = nullptr;
};

template <class Pointer>
Pointer allocated(Pointer pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return pointer;
}

void check(int status) {
  if (status < 0) fail("#bdf cannot start with these steps and tolerances (CVODE's error {})", status);
}

// CVODE's time counts from the start of the course, since the first steps are often below the resolution
// of a late time.
class BdfStepper final : public Stepper {
 public:
  void start(const Course& course, std::size_t /*variable_count*/) override {
    course_ = course;
    time_ = course.from;
    has_begun_ = false;
  }

  bool step(RightSide& right_side, std::span<double> state) override {
    right_side_ = &right_side;
    if (!has_begun_) begin(state);
    double elapsed = 0;
    fault_ = nullptr;
    const int status = CVode(solver_->memory, length(), solver_->state, &elapsed, CV_ONE_STEP);
    if (status < 0 && fault_) std::rethrow_exception(fault_);
    idle_steps_ = elapsed == elapsed_ ? idle_steps_ + 1 : 0;
    if (status < 0 || idle_steps_ > kMostIdleSteps) return stall_on(state);
    elapsed_ = elapsed;
    time_ = status == CV_TSTOP_RETURN ? course_.to : course_.from + elapsed;
    std::ranges::copy(items(solver_->state), state.begin());
    return true;
  }

  bool interpolate(double time, std::span<double> state) override {
    double last_step = 0;
    CVodeGetLastStep(solver_->memory, &last_step);
    const auto [low, high] = std::minmax({elapsed_ - last_step, elapsed_});
    check(CVodeGetDky(solver_->memory, std::clamp(time - course_.from, low, high), 0, solver_->spare));
    std::ranges::copy(items(solver_->spare), state.begin());
    return true;
  }

 private:
  double length() const { return course_.to - course_.from; }

  void begin(std::span<const double> state) {
    const Kernel* const kernel = right_side_->kernel();
    const bool fits = solver_ && items(solver_->state).size() == state.size() && kernel == kernel_ &&
                      (kernel == nullptr || jacobian_->fits(*right_side_->tables()));
    if (!fits) set_up(kernel, state.size());
    void* const memory = solver_->memory;
    std::ranges::copy(state, items(solver_->state).begin());
    check(CVodeReInit(memory, 0, solver_->state));
    check(CVodeSetMinStep(memory, 0));
    check(CVodeSetMaxStep(memory, course_.max_step));
    check(CVodeSetMinStep(memory, course_.min_step));
    check(CVodeSetStopTime(memory, length()));
    has_begun_ = true;
    elapsed_ = 0;
    idle_steps_ = 0;
  }

  void set_up(const Kernel* kernel, std::size_t count) {
    solver_.reset();
    jacobian_.reset();
    kernel_ = kernel;
    if (kernel != nullptr) jacobian_.emplace(*kernel, *right_side_->tables());
    auto solver = std::make_unique<Solver>();
    check(SUNContext_Create(nullptr, &solver->context));
    solver->state = allocated(N_VNew_Serial(static_cast<sunindextype>(count), solver->context));
    use_own_operations(solver->state);
    N_VConst(0, solver->state);
    solver->spare = allocated(N_VClone(solver->state));
    void* const memory = solver->memory = allocated(CVodeCreate(CV_BDF, solver->context));
    check(CVodeSetErrFile(memory, nullptr));
    check(CVodeInit(memory, give_slopes, 0, solver->state));
    check(CVodeSetUserData(memory, this));
    check(CVodeWFtolerances(memory, give_weights));
    // A right side that jumps, as at the start of a lockdown, takes many tries to get past.
    check(CVodeSetMaxErrTestFails(memory, 40));
    check(CVodeSetMaxConvFails(memory, 40));
    add_linear_solver(*solver, count);
    solver_ = std::move(solver);
  }

  void add_linear_solver(Solver& solver, std::size_t count) const {
    const bool is_known = jacobian_ && jacobian_->is_known();
    const auto size = static_cast<sunindextype>(count);
    if (count <= (is_known ? kSmallSystem : kLargestByDifferences)) {
      solver.matrix = allocated(SUNDenseMatrix(size, size, solver.context));
      solver.linear_solver = SUNLinSol_Dense(solver.state, solver.matrix, solver.context);
    } else if (is_known) {
      solver.matrix =
          allocated(SUNSparseMatrix(size, size, std::ssize(jacobian_->columns()), CSR_MAT, solver.context));
      solver.linear_solver = allocated(SUNLinSol_KLU(solver.state, solver.matrix, solver.context));
      check(SUNLinSol_KLUSetOrdering(solver.linear_solver, 0));  // AMD: neighbours depend on each other
    } else {
      solver.linear_solver = SUNLinSol_SPGMR(solver.state, SUN_PREC_NONE, kKrylovDimension, solver.context);
    }
    check(CVodeSetLinearSolver(solver.memory, allocated(solver.linear_solver), solver.matrix));
    if (is_known) check(CVodeSetJacFn(solver.memory, give_jacobian));
  }

  // Blames the variable that moves fastest for its tolerance.
  bool stall_on(std::span<const double> state) {
    const std::span<double> slopes = items(solver_->spare);
    right_side_->evaluate(time_, state.data(), slopes.data());
    for (std::size_t i = 0; i < state.size(); ++i) {
      slopes[i] = std::isnan(slopes[i]) ? INFINITY : std::fabs(slopes[i]) / tolerance_at(state[i]);
    }
    stall_.variable = std::ranges::max_element(slopes) - slopes.begin();
    CVodeGetCurrentStep(solver_->memory, &stall_.step);
    stall_.step = std::fabs(stall_.step);
    return false;
  }

  double tolerance_at(double value) const {
    return std::max(course_.absolute_tolerance + course_.relative_tolerance * std::fabs(value), 1e-100);
  }

  static int give_weights(N_Vector state, N_Vector weights, void* stepper) {
    const auto& self = *static_cast<const BdfStepper*>(stepper);
    for (std::size_t i = 0; i < items(state).size(); ++i)
      items(weights)[i] = 1 / self.tolerance_at(items(state)[i]);
    return kDone;
  }

  // No exception may cross CVODE, which is C. A model's fault at a trial state counts only if no smaller
  // step avoids it.
  static int give_slopes(double elapsed, N_Vector state, N_Vector slopes, void* stepper) {
    auto& self = *static_cast<BdfStepper*>(stepper);
    try {
      self.right_side_->evaluate(self.course_.from + elapsed, NV_DATA_S(state), NV_DATA_S(slopes));
    } catch (const ModelError&) {
      self.fault_ = std::current_exception();
      return kTrySmallerStep;
    } catch (...) {
      self.fault_ = std::current_exception();
      return kGiveUp;
    }
    return std::ranges::all_of(items(slopes), [](double slope) { return std::isfinite(slope); })
               ? kDone
               : kTrySmallerStep;
  }

  static int give_jacobian(double elapsed, N_Vector state, N_Vector /*slopes*/, SUNMatrix matrix,
                           void* stepper, N_Vector /*scratch*/, N_Vector /*scratch*/, N_Vector /*scratch*/) {
    auto& self = *static_cast<BdfStepper*>(stepper);
    Jacobian& jacobian = *self.jacobian_;
    const auto entries =
        jacobian.evaluate(*self.right_side_->tables(), self.course_.from + elapsed, NV_DATA_S(state));
    const auto starts = jacobian.row_starts();
    if (SUNMatGetID(matrix) == SUNMATRIX_SPARSE) {
      std::ranges::copy(starts, SM_INDEXPTRS_S(matrix));
      std::ranges::copy(jacobian.columns(), SM_INDEXVALS_S(matrix));
      std::ranges::copy(entries, SM_DATA_S(matrix));
      return kDone;
    }
    for (std::size_t row = 0; row + 1 < starts.size(); ++row) {
      for (int k = starts[row]; k < starts[row + 1]; ++k)
        SM_ELEMENT_D(matrix, row, jacobian.columns()[k]) = entries[k];
    }
    return kDone;
  }

  RightSide* right_side_ = nullptr;
  const Kernel* kernel_ = nullptr;
  std::optional<Jacobian> jacobian_;
  std::unique_ptr<Solver> solver_;
  std::exception_ptr fault_;
  bool has_begun_ = false;
  double elapsed_ = 0;
  int idle_steps_ = 0;  // in a row that were too small to move the time
};

}  // namespace

std::unique_ptr<Stepper> make_bdf_stepper() { return std::make_unique<BdfStepper>(); }

}  // namespace gamut::ode
