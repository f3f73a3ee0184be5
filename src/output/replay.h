// The moments of a run that its report can go back to. It takes bounded room however long the run
// is: as moments come in, every other one is let go and later ones are taken half as often.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "output/data/display.h"

namespace gamut::output {

class Replay {
 public:
  // A track holds the moments of one display, or of one set of monitors.
  std::size_t add_track();

  // Counts a moment of the track, and tells whether it is one to keep. The others need not be drawn.
  bool wants(std::size_t track);

  // A moment replaces an earlier one of the same cycle. Of a chart that is a history, only the
  // track's last moment keeps more than a cursor.
  void keep(std::size_t track, int cycle, const Display& display, bool is_last);
  void keep(std::size_t track, int cycle, const std::vector<Monitor>& monitors);

  // Says which of several simulations the track is of.
  void name_owner(std::size_t track, std::string owner) { tracks_[track].owner = std::move(owner); }

  bool has_maps() const { return has_maps_; }
  std::string json() const;

 private:
  using Deflated = std::shared_ptr<const std::string>;
  struct Moment {
    int cycle = 0;
    std::string json;
    std::vector<Deflated> blobs;
  };
  struct Track {
    std::string owner;
    std::vector<Moment> moments;
    std::int64_t seen = 0;
    std::int64_t stride = 1;
  };

  void add(Track& track, Moment moment);
  std::size_t bytes_stored();
  static std::size_t bytes_owned(const Track& track);
  static void halve(Track& track);

  std::vector<Track> tracks_;
  std::map<std::string, std::weak_ptr<const std::string>> blobs_;
  bool has_maps_ = false;
};

}  // namespace gamut::output
