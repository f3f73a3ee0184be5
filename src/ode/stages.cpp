#include "ode/stages.h"

#include <array>
#include <cstring>

namespace gamut::ode {
namespace {

constexpr std::size_t kPackSize = 8;
using Pack = double __attribute__((vector_size(kPackSize * sizeof(double))));

struct Blending {
  const double* base;
  const double* slopes;
  std::size_t stride;
  double step;
  double* result;

  template <class Number, class Terms>
  [[gnu::always_inline]] void at(std::size_t index, const Terms& terms) const {
    Number value;
    std::memcpy(&value, slopes + terms[0].stage * stride + index, sizeof value);
    Number sum = terms[0].weight * value;
    for (std::size_t term = 1; term < terms.size(); ++term) {
      std::memcpy(&value, slopes + terms[term].stage * stride + index, sizeof value);
      sum += terms[term].weight * value;
    }
    std::memcpy(&value, base + index, sizeof value);
    value += step * sum;
    std::memcpy(result + index, &value, sizeof value);
  }

  template <class Terms>
  [[gnu::always_inline]] void in_packs(std::size_t count, Terms terms) const {
    for (std::size_t index = 0; index < count; index += kPackSize) at<Pack>(index, terms);
  }
};

// The rows of the classical method are copied, so that their weights stay in registers.
#ifdef __x86_64__
[[gnu::target_clones("avx512f", "avx2", "default")]]
#endif
void blend_packs(const Blending& shared, std::span<const Blend::Term> terms, std::size_t count) {
  const Blending blending = shared;
  if (terms.size() == 1) return blending.in_packs(count, std::array{terms[0]});
  if (terms.size() == 4) return blending.in_packs(count, std::array{terms[0], terms[1], terms[2], terms[3]});
  blending.in_packs(count, terms);
}

}  // namespace

void Stages::resize(std::size_t stage_count, std::size_t variable_count) {
  variable_count_ = variable_count;
  stride_ = (variable_count + kPackSize - 1) / kPackSize * kPackSize;
  slopes_.resize(stage_count * stride_);
  trial_.resize(variable_count);
  zeros_.resize(variable_count);
}

void Stages::blend(const double* base, double step, const Blend& blend, double* result) const {
  const Blending blending{base != nullptr ? base : zeros_.data(), slopes_.data(), stride_, step * blend.scale,
                          result};
  const std::size_t packed = variable_count_ / kPackSize * kPackSize;
  if (packed > 0) blend_packs(blending, blend.terms, packed);
  for (std::size_t index = packed; index < variable_count_; ++index) blending.at<double>(index, blend.terms);
}

void Stages::run(const Tableau& tableau, RightSide& right_side, double time, double step, const double* state,
                 double* result) {
  std::size_t filled = 1;
  for (const Tableau::Stage& stage : tableau.stages) {
    blend(state, step, stage.state, trial_.data());
    right_side.evaluate(time + stage.time * step, trial_.data(), (*this)[filled++]);
  }
  blend(state, step, tableau.result, result);
}

}  // namespace gamut::ode
