#include "output/replay.h"

#include <algorithm>
#include <new>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include "output/page/packing.h"

namespace gamut::output {
namespace {

constexpr std::size_t kMostMoments = 128;
// Base 64 adds a third to this, and the page's code 1.3 MB.
constexpr std::size_t kMostBytes = 6'000'000;

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  const int status = compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                               reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), Z_BEST_SPEED);
  if (status != Z_OK) throw std::bad_alloc();
  return packed.substr(0, size);
}

void append_base64(std::string& text, const std::string& bytes) {
  static constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (std::size_t begin = 0; begin < bytes.size(); begin += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - begin);
    std::uint32_t group = 0;
    for (std::size_t index = 0; index < count; ++index) {
      group |= std::uint32_t{static_cast<std::uint8_t>(bytes[begin + index])} << (16 - 8 * index);
    }
    for (std::size_t index = 0; index < 4; ++index)
      text += index <= count ? kDigits[group >> (18 - 6 * index) & 63] : '=';
  }
}

// Ends a JSON array or object whose items have each been followed by a comma.
void close(std::string& text, char bracket) {
  if (text.back() == ',') text.pop_back();
  text += bracket;
}

}  // namespace

std::size_t Replay::add_track() {
  tracks_.emplace_back();
  return tracks_.size() - 1;
}

bool Replay::wants(std::size_t track) { return tracks_[track].seen++ % tracks_[track].stride == 0; }

void Replay::keep(std::size_t track, int cycle, const Display& display, bool is_last) {
  has_maps_ = has_maps_ || display.scene;

  Blobs blobs;
  Moment moment{cycle, fmt::format(R"("display":{})", json_text(pack(display, blobs, !is_last))), {}};
  for (const auto& [name, bytes] : blobs) {
    Deflated blob = blobs_[name].lock();
    if (!blob) blob = std::make_shared<const std::string>(deflated(bytes));
    blobs_[name] = blob;
    moment.blobs.push_back(std::move(blob));
  }
  add(tracks_[track], std::move(moment));
}

void Replay::keep(std::size_t track, int cycle, const std::vector<Monitor>& monitors) {
  add(tracks_[track], {cycle, fmt::format(R"("monitors":{})", json_text(pack(monitors))), {}});
}

void Replay::add(Track& track, Moment moment) {
  if (!track.moments.empty() && track.moments.back().cycle == moment.cycle) track.moments.pop_back();
  track.moments.push_back(std::move(moment));
  if (track.moments.size() > kMostMoments) halve(track);
  while (bytes_stored() > kMostBytes) {
    Track& largest = *std::max_element(tracks_.begin(), tracks_.end(), [](const Track& a, const Track& b) {
      return bytes_owned(a) < bytes_owned(b);
    });
    if (bytes_owned(largest) == 0) return;
    halve(largest);
  }
}

std::size_t Replay::bytes_stored() {
  std::erase_if(blobs_, [](const auto& entry) { return entry.second.expired(); });
  std::size_t bytes = 0;
  for (const auto& [name, blob] : blobs_) bytes += blob.lock()->size();
  for (const Track& track : tracks_) {
    for (const Moment& moment : track.moments) bytes += moment.json.size();
  }
  return bytes;
}

// Of the moments that may go: not the first or the last.
std::size_t Replay::bytes_owned(const Track& track) {
  std::size_t bytes = 0;
  for (std::size_t index = 1; index + 1 < track.moments.size(); ++index) {
    bytes += track.moments[index].json.size();
    for (const Deflated& blob : track.moments[index].blobs) bytes += blob->size() / blob.use_count();
  }
  return bytes;
}

void Replay::halve(Track& track) {
  std::vector<Moment> kept;
  for (std::size_t index = 0; index < track.moments.size(); ++index) {
    if (index % 2 == 0 || index + 1 == track.moments.size()) kept.push_back(std::move(track.moments[index]));
  }
  track.moments = std::move(kept);
  track.stride = std::min(2 * track.stride, std::int64_t{1} << 40);
}

std::string Replay::json() const {
  std::string text = R"({"tracks":[)";
  for (const Track& track : tracks_) {
    if (track.moments.empty()) continue;
    text += fmt::format(R"({{"owner":{},"moments":[)", json_text(track.owner));
    for (const Moment& moment : track.moments)
      text += fmt::format(R"({{"cycle":{},{}}},)", moment.cycle, moment.json);
    close(text, ']');
    text += "},";
  }
  close(text, ']');
  text += R"(,"blobs":{)";
  for (const auto& [name, blob] : blobs_) {
    text += fmt::format(R"("{}":")", name);
    append_base64(text, *blob.lock());
    text += "\",";
  }
  close(text, '}');
  return text + '}';
}

}  // namespace gamut::output
