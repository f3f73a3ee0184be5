#include "syntax/cursor.h"

#include <algorithm>

#include <fmt/core.h>

namespace gamut::syntax {
namespace {

constexpr int kGreatestHeight = 1000;
constexpr int kMostErrors = 200;
// Bounds the look-ahead, so that `a < b < c < ...` is not scanned once for each of its names.
constexpr std::size_t kLongestType = 200;

std::string describe(const Token& token) {
  if (token.kind == Token::Kind::end) return "the end of the text";
  if (token.kind == Token::Kind::string) return "a string";
  return fmt::format("'{}'", token.span.text().substr(0, 60));
}

}  // namespace

Cursor::Cursor(const Source& source, Diagnostics& diagnostics) : diagnostics_(diagnostics) {
  tokens_ = tokenize(source, diagnostics);
}

const Token& Cursor::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

std::size_t Cursor::past_brackets(std::size_t ahead) const {
  const std::size_t partner = peek(ahead).closed_at;
  return partner == 0 ? 0 : partner + 1 - next_;
}

std::size_t Cursor::past_type_with_parameters() const {
  if (!peek().is_name() || !peek(1).is("<")) return 0;
  int open = 0;
  for (std::size_t ahead = 0; ahead < kLongestType && peek(ahead).is_name(); ++ahead) {
    ++ahead;
    if (peek(ahead).is("<")) {
      ++open;
      continue;
    }
    for (; open > 0 && peek(ahead).is(">"); ++ahead) --open;
    if (open == 0) return ahead;
    if (!peek(ahead).is(",")) break;
  }
  return 0;
}

const Token& Cursor::take() {
  const Token& token = peek();
  if (!at_end()) ++next_;
  return token;
}

bool Cursor::accept(std::string_view word) {
  if (!at(word)) return false;
  take();
  return true;
}

const Token& Cursor::expect(std::string_view word) {
  if (!at(word)) fail_expected(fmt::format("'{}'", word));
  return take();
}

const Token& Cursor::expect_name(std::string_view what) {
  if (!peek().is_name()) fail_expected(what);
  return take();
}

Span Cursor::last_span() const { return tokens_[next_ == 0 ? 0 : next_ - 1].span; }

void Cursor::report(Span span, std::string message) {
  if (next_ == last_error_at_ || peek().follows_error) return;
  last_error_at_ = next_;
  diagnostics_.error(span, std::move(message));
  if (diagnostics_.error_count() > kMostErrors) throw BadFile{};
}

void Cursor::report_expected(std::string_view what) {
  Span span = peek().span;
  // What is missing at the end of a line is shown there, not at the start of the next.
  if (peek().starts_line && next_ > 0) span = {span.source, last_span().end, last_span().end};
  report(span, fmt::format("expected {}, found {}", what, describe(peek())));
}

void Cursor::fail_expected(std::string_view what) {
  report_expected(what);
  throw BadStatement{};
}

void Cursor::check_height() {
  if (height_ <= kGreatestHeight) return;
  diagnostics_.error(
      peek().span,
      fmt::format("this is nested or chained more than {} levels deep; split it up", kGreatestHeight));
  throw BadFile{};
}

Cursor::Level::Level(Cursor& cursor) : cursor_(cursor), outer_height_(cursor.height_) {
  cursor_.height_ = ++cursor_.depth_;
  cursor_.check_height();
}

Cursor::Level::~Level() {
  --cursor_.depth_;
  cursor_.height_ = std::max(cursor_.height_, outer_height_);
}

void Cursor::Level::add_root() {
  ++cursor_.height_;
  cursor_.check_height();
}

}  // namespace gamut::syntax
