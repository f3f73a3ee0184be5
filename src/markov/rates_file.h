// Reads a rate matrix from a table. The first row names the compartments, and row j, column i holds the
// rate from i to j. Rows may have labels, and may then come in any order; an empty cell is 0, and a
// rate may be a fraction such as 1/7.
#pragma once

#include "base/csv.h"
#include "markov/rate_matrix.h"

namespace gamut::markov {

// Throws a ModelError at the line of what is wrong, also if the matrix is no rate matrix.
RateMatrix rates_from(const CsvTable& table);

}  // namespace gamut::markov
