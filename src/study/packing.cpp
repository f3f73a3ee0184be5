#include "study/packing.h"

#include <array>
#include <charconv>

#include <zlib.h>

#include "base/error.h"
#include "sim/containers.h"

namespace gamut::study {
namespace {

using sim::Kind;
using sim::Value;

template <class T>
void append(std::string& bytes, T number) {
  std::array<char, 32> digits{};
  bytes.append(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr).push_back(' ');
}

[[noreturn]] void damaged() { fail("a record of the study is damaged"); }

void pack_all(Packer& packer, const std::vector<Value>& values) {
  packer.whole(std::ssize(values));
  for (const Value& item : values) packer.value(item);
}

std::vector<Value> unpack_all(Unpacker& unpacker) {
  std::vector<Value> values;
  for (std::int64_t left = unpacker.whole(); left > 0; --left) values.push_back(unpacker.value());
  return values;
}

void pack_container(Packer& packer, const Value& value) {
  if (const auto* list = value.as<sim::List>()) {
    pack_all(packer, list->values);
  } else if (const auto* pair = value.as<sim::Pair>()) {
    pack_all(packer, {pair->key, pair->value});
  } else if (const auto* map = value.as<sim::Map>()) {
    pack_all(packer, map->keys());
    pack_all(packer, map->values());
  } else if (value.is(Kind::matrix)) {
    pack_all(packer, value.as<sim::Matrix>()->cells());
    packer.whole(value.as<sim::Matrix>()->columns()).whole(value.as<sim::Matrix>()->rows());
  } else {
    fail("a value of type {} cannot be handed to another run", model::name_of(value.kind()));
  }
}

}  // namespace

Packer& Packer::whole(std::int64_t number) {
  append(bytes, number);
  return *this;
}

Packer& Packer::real(double number) {
  append(bytes, number);
  return *this;
}

Packer& Packer::text(std::string_view text) {
  whole(std::ssize(text)).bytes += text;
  return *this;
}

Packer& Packer::value(const Value& value) {
  if (const auto* file = value.as<sim::File>()) return this->value(file->path());
  whole(static_cast<int>(value.kind()));
  switch (value.kind()) {
    case Kind::nil:
      return *this;
    case Kind::boolean:
    case Kind::integer:
      return whole(value.integer());
    case Kind::real:
      return real(value.real());
    case Kind::string:
      return text(value.string());
    case Kind::point:
      return real(value.point().x).real(value.point().y).real(value.point().z);
    case Kind::date:
      return whole(value.date().milliseconds);
    case Kind::color: {
      const sim::Color color = value.color();
      return whole(color.red).whole(color.green).whole(color.blue).whole(color.alpha).whole(color.name);
    }
    default:
      pack_container(*this, value);
      return *this;
  }
}

template <class T>
T Unpacker::number() {
  T number{};
  const auto [end, fault] = std::from_chars(rest_.begin(), rest_.end(), number);
  if (fault != std::errc() || end == rest_.end()) damaged();
  rest_.remove_prefix(end + 1 - rest_.begin());
  return number;
}
template std::int64_t Unpacker::number();
template int Unpacker::number();
template double Unpacker::number();

std::string Unpacker::text() {
  const auto length = number<std::size_t>();
  if (length > rest_.size()) damaged();
  return std::string(std::exchange(rest_, rest_.substr(length)).substr(0, length));
}

Value Unpacker::value() {
  using Byte = std::uint8_t;
  switch (const auto kind = static_cast<Kind>(integer())) {
    case Kind::nil:
      return {};
    case Kind::boolean:
      return integer() != 0;
    case Kind::integer:
      return integer();
    case Kind::real:
      return real();
    case Kind::string:
      return text();
    case Kind::point:
      return sim::Point{real(), real(), real()};
    case Kind::date:
      return sim::Date{whole()};
    case Kind::color:
      return sim::Color{number<Byte>(), number<Byte>(), number<Byte>(), number<Byte>(),
                        number<std::uint16_t>()};
    default:
      return container(kind);
  }
}

Value Unpacker::container(Kind kind) {
  std::vector<Value> items = unpack_all(*this);
  if (kind == Kind::list) return sim::make<sim::List>(std::move(items));
  if (kind == Kind::pair) return sim::make<sim::Pair>(items.at(0), items.at(1));
  if (kind == Kind::map) {
    const std::vector<Value> values = unpack_all(*this);
    const sim::Ref<sim::Map> map = sim::make<sim::Map>();
    for (std::size_t i = 0; i < items.size(); ++i) map->put(items[i], values.at(i));
    return map;
  }
  const int columns = integer();
  const sim::Ref<sim::Matrix> matrix = sim::make<sim::Matrix>(columns, integer());
  if (kind != Kind::matrix || items.size() != matrix->cells().size()) damaged();
  matrix->cells() = std::move(items);
  return matrix;
}

bool packs_exactly(const model::Type& type) {
  switch (type.kind()) {
    case Kind::boolean:
    case Kind::integer:
    case Kind::real:
    case Kind::string:
    case Kind::point:
    case Kind::date:
    case Kind::color:
      return true;
    case Kind::list:
    case Kind::matrix:
      return packs_exactly(type.content());
    case Kind::pair:
    case Kind::map:
      return packs_exactly(type.key()) && packs_exactly(type.content());
    default:
      return false;
  }
}

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace gamut::study
