// Numbers, texts and GAML values as bytes, which can go to another thread, to another rank or into the
// journal, and come back the same to the last bit.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "sim/value.h"

namespace gamut::study {

class Packer {
 public:
  Packer& whole(std::int64_t number);
  Packer& real(double number);
  Packer& text(std::string_view text);
  // A file goes as its path. Fails for a value that belongs to one simulation, such as an agent.
  Packer& value(const sim::Value& value);

  std::string bytes;
};

// Reads in the order in which they were packed. Fails if the bytes hold something else.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  bool is_done() const { return rest_.empty(); }
  std::int64_t whole() { return number<std::int64_t>(); }
  int integer() { return number<int>(); }
  double real() { return number<double>(); }
  std::string text();
  sim::Value value();

 private:
  template <class T>
  T number();
  sim::Value container(sim::Kind kind);

  std::string_view rest_;
};

// Whether every value of the type comes back from packing as it was.
bool packs_exactly(const model::Type& type);

// Tells apart bytes that differ by accident. The same on every machine.
std::uint32_t checksum(std::string_view bytes);

}  // namespace gamut::study
