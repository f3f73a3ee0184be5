// robertson.gaml with CVODE called by hand, an analytic Jacobian, and one solver for all reactors.
//
//   robertson_cvode REACTORS CYCLES

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>

namespace {

constexpr double kCycleLength = 10;

int slopes(double /*time*/, N_Vector state, N_Vector out, void* k1) {
  const double* y = NV_DATA_S(state);
  const double back = 1e4 * y[1] * y[2] - *static_cast<double*>(k1) * y[0];
  const double onward = 3e7 * y[1] * y[1];
  NV_Ith_S(out, 0) = back;
  NV_Ith_S(out, 1) = -back - onward;
  NV_Ith_S(out, 2) = onward;
  return 0;
}

int jacobian(double /*time*/, N_Vector state, N_Vector /*slopes*/, SUNMatrix matrix, void* data, N_Vector,
             N_Vector, N_Vector) {
  const double* y = NV_DATA_S(state);
  const double k1 = *static_cast<double*>(data);
  const std::array by_column{-k1,        k1,         0.0,         1e4 * y[2], -1e4 * y[2] - 6e7 * y[1],
                             6e7 * y[1], 1e4 * y[1], -1e4 * y[1], 0.0};
  std::ranges::copy(by_column, SM_DATA_D(matrix));
  return 0;
}

void check(int status) {
  if (status < 0) std::exit(1);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return std::fputs("usage: robertson_cvode REACTORS CYCLES\n", stderr), 2;
  const int count = std::atoi(argv[1]);
  const int cycles = std::atoi(argv[2]);
  std::vector<std::array<double, 3>> reactors(count, {1, 0, 0});
  double k1 = 0;

  const sundials::Context context;
  N_Vector state = N_VMake_Serial(3, reactors.at(0).data(), context);
  SUNMatrix matrix = SUNDenseMatrix(3, 3, context);
  void* solver = CVodeCreate(CV_BDF, context);
  check(CVodeInit(solver, slopes, 0, state));
  check(CVodeSetUserData(solver, &k1));
  check(CVodeSStolerances(solver, 1e-8, 1e-12));
  check(CVodeSetMaxNumSteps(solver, 100'000));
  check(CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix));
  check(CVodeSetJacFn(solver, jacobian));

  for (int cycle = 0; cycle < cycles; ++cycle) {
    for (int k = 0; k < count; ++k) {
      k1 = 0.04 * (1 + static_cast<double>(k) / count);
      N_VSetArrayPointer(reactors[k].data(), state);
      double reached = 0;
      check(CVodeReInit(solver, 0, state));
      check(CVodeSetStopTime(solver, kCycleLength));
      check(CVode(solver, kCycleLength, state, &reached, CV_NORMAL));
    }
  }
  double product = 0;
  for (const auto& reactor : reactors) product += reactor[2];
  std::printf("%.15g\n", product);
}
