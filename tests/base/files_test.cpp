#include "base/files.h"

#include <filesystem>

#include <gmock/gmock.h>

#include "base/error.h"

namespace gamut {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Files, WritesIntoANewFolderThenAppends) {
  const std::string folder = testing::TempDir() + "gamut_files_" + std::to_string(getpid());
  write_file(folder + "/deep/a.txt", "one");
  append_file(folder + "/deep/a.txt", " two");
  EXPECT_EQ(read_file(folder + "/deep/a.txt"), "one two");
  std::filesystem::remove_all(folder);
}

TEST(Files, AFailureNamesTheFileAndTheCause) {
  EXPECT_THAT([] { read_file("no/such.gaml"); },
              ThrowsMessage<ModelError>(HasSubstr("no/such.gaml': No such")));
  EXPECT_THAT([] { read_file("."); }, ThrowsMessage<ModelError>(HasSubstr("folder")));
  EXPECT_THAT([] { append_file("/dev/full", "x"); }, ThrowsMessage<ModelError>(HasSubstr("No space")));
}

}  // namespace gamut
