#include "base/files.h"

#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

namespace gamut {
namespace {

constexpr off_t kLargestFile = off_t{1} << 31;

class Descriptor {
 public:
  Descriptor(const std::string& path, int flags) : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) ::close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

  bool write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(number_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) return false;
      if (written > 0) bytes.remove_prefix(written);
    }
    return true;
  }

 private:
  int number_;
};

[[noreturn]] void cannot(std::string_view verb, const std::string& path, int cause) {
  fail("cannot {} '{}': {}", verb, path, std::generic_category().message(cause));
}

void make_folder_of(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  std::error_code failure;
  if (!folder.empty()) std::filesystem::create_directories(folder, failure);
  if (failure) cannot("write", path, failure.value());
}

}  // namespace

std::string read_file(const std::string& path) {
  // Without O_NONBLOCK, opening a pipe that nobody writes to would hang.
  const Descriptor file(path, O_RDONLY | O_NONBLOCK);
  struct stat status{};
  if (!file.is_open() || ::fstat(file.number(), &status) != 0) cannot("read", path, errno);
  if (S_ISDIR(status.st_mode)) fail("cannot read '{}': it is a folder", path);
  if (!S_ISREG(status.st_mode)) fail("cannot read '{}': it is not a regular file", path);
  if (status.st_size > kLargestFile) fail("cannot read '{}': it is larger than the limit of 2 GB", path);

  std::string contents(status.st_size, '\0');
  std::size_t filled = 0;
  while (filled < contents.size()) {
    const ssize_t count = ::read(file.number(), contents.data() + filled, contents.size() - filled);
    if (count < 0 && errno != EINTR) cannot("read", path, errno);
    if (count == 0) break;
    if (count > 0) filled += count;
  }
  contents.resize(filled);
  return contents;
}

void write_file(const std::string& path, std::string_view contents) {
  make_folder_of(path);
  // A link or a device must be written through, not replaced.
  struct stat status{};
  const bool in_place = ::lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
  const std::string draft = in_place ? path : fmt::format("{}.{}.part", path, ::gettid());
  const Descriptor file(draft, O_WRONLY | O_CREAT | O_TRUNC);
  if (file.is_open() && file.write(contents) && (in_place || ::rename(draft.c_str(), path.c_str()) == 0))
    return;
  const int cause = errno;
  if (!in_place) ::unlink(draft.c_str());
  cannot("write", path, cause);
}

void append_file(const std::string& path, std::string_view contents) {
  make_folder_of(path);
  const Descriptor file(path, O_WRONLY | O_CREAT | O_APPEND);
  if (!file.is_open()) cannot("write", path, errno);
  const off_t length = ::lseek(file.number(), 0, SEEK_END);
  if (file.write(contents)) return;
  const int cause = errno;
  if (::ftruncate(file.number(), length) != 0 && errno != EINVAL) cannot("restore", path, errno);
  cannot("write", path, cause);
}

}  // namespace gamut
