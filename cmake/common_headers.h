// The outside headers that nearly every file needs, parsed once for the whole build. A source file still
// includes what it uses, as the installed headers and the unoptimised files are read without this.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include <fmt/format.h>
