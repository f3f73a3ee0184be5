// Designs of experiments. A point has a share from 0 to 1 for each factor.
#pragma once

#include <vector>

#include "base/random_stream.h"

namespace gamut::study {

using Shares = std::vector<double>;
using Design = std::vector<Shares>;

// Each factor's range is cut into `count` slices, and each slice has one point.
Design latin_hypercube(int count, int factors, RandomStream& random);
// Of `tries` of those, the one whose factors are least correlated.
Design nearly_orthogonal(int count, int factors, int tries, RandomStream& random);

// Saltelli's (2002) design. For each of `count` pairs A, B from a Sobol sequence: A; A with each factor in
// turn from B; B with each factor in turn from A; B.
class SaltelliDesign {
 public:
  SaltelliDesign(int count, int factors, RandomStream& random);

  int block_size() const { return 2 * factors_ + 2; }
  std::int64_t size() const { return std::ssize(pairs_) * block_size(); }
  Shares operator[](std::int64_t index) const;

 private:
  int factors_;
  Design pairs_;
};

// Morris's (1991) design: `count` walks on a grid of `levels` levels, each of which moves every factor once.
Design morris_walks(int count, int factors, int levels, RandomStream& random);

}  // namespace gamut::study
