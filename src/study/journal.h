// The record of a study's finished runs, from which a killed one resumes. It is a text file that only grows.
// Each line is written in one piece and carries a checksum, so one that was torn is simply not believed.
#pragma once

#include <cstdio>
#include <memory>
#include <mutex>

#include "study/job.h"

namespace gamut::study {

class Journal {
 public:
  // What a study must share with the one that it resumes: each a name for the user, and its value.
  using Identity = std::vector<std::pair<std::string, std::string>>;

  // Locks the file, and changes nothing in it yet.
  explicit Journal(std::string path);

  bool is_unfinished() const;
  void copy_to(const std::string& path) const;
  // Reads what is there, and returns that study's seed; nothing if there is none. Throws a UsageError if
  // it is another study.
  std::optional<double> resume(const Identity& identity);
  // Starts anew, unless it has resumed.
  void begin(const Identity& identity, double seed);

  std::int64_t recalled_runs() const { return recalled_runs_; }
  // The outcome, if the run had finished. Throws a UsageError if it was then given other values.
  std::optional<Outcome> recall(const Job& job);
  // The sets of repeats, from the first, after which the experiment had done its part.
  std::int64_t closed_sets() const { return closed_sets_; }

  void add(const Job& job);  // from any thread
  void close_set(std::int64_t set);
  void finish() { append("end"); }

 private:
  std::optional<std::string> read_line();
  void check_header(Unpacker& header, const Identity& identity) const;
  void append(std::string_view record);

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::mutex writing_;
  bool has_resumed_ = false;
  std::vector<long> places_;  // of each run's line; 0 for none
  std::int64_t recalled_runs_ = 0;
  std::int64_t closed_sets_ = 0;
};

}  // namespace gamut::study
