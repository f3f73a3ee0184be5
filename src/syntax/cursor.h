// The parser's place among the tokens, its errors, and the limit on the depth of the tree.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostics.h"
#include "syntax/lexer.h"

namespace gamut::syntax {

// Both are thrown after the error has been reported: the first gives up a statement, the second the file.
struct BadStatement {};
struct BadFile {};

class Cursor {
 public:
  Cursor(const Source& source, Diagnostics& diagnostics);

  const Token& peek(std::size_t ahead = 0) const;
  bool at(std::string_view word) const { return peek().is(word); }
  bool at_end() const { return peek().kind == Token::Kind::end; }
  bool at_facet(std::size_t ahead = 0) const { return peek(ahead).is_name() && peek(ahead + 1).is(":"); }
  // How far ahead the token after the partner of the bracket at `ahead` is; 0 if it has none.
  std::size_t past_brackets(std::size_t ahead) const;
  // How far ahead the token after the type `name<...>` is; 0 if no such type starts here.
  std::size_t past_type_with_parameters() const;

  const Token& take();
  bool accept(std::string_view word);
  const Token& expect(std::string_view word);
  const Token& expect_name(std::string_view what);
  Span last_span() const;

  Diagnostics& diagnostics() const { return diagnostics_; }
  // Says nothing if no token has been taken since the last error, which is then the cause of this one.
  void report(Span span, std::string message);
  void report_expected(std::string_view what);
  [[noreturn]] void fail_expected(std::string_view what);

  // One level of the tree, for as long as it is being parsed. Later passes recurse over the tree, so
  // its height is bounded, also where it grows at the root as in `a + b + c`.
  class Level {
   public:
    explicit Level(Cursor& cursor);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level();

    // All that has been parsed at this level has become the operand of a new root.
    void add_root();

   private:
    Cursor& cursor_;
    int outer_height_;
  };

 private:
  void check_height();

  std::vector<Token> tokens_;
  Diagnostics& diagnostics_;
  std::size_t next_ = 0;
  std::size_t last_error_at_ = std::string::npos;
  int depth_ = 0;
  int height_ = 0;
};

}  // namespace gamut::syntax
