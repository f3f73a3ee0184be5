#include "syntax/parser.h"

#include <fmt/core.h>

#include "base/decoding.h"
#include "base/error.h"
#include "syntax/building.h"
#include "syntax/dialects.h"
#include "syntax/expressions.h"
#include "syntax/statements.h"

namespace gamut::syntax {
namespace {

constexpr std::size_t kLargestModel = std::size_t{16} << 20;

// Pragmas tell GAMA's editor which markers to show and which plug-ins to look for.
void skip_pragmas(Cursor& cursor) {
  while (cursor.accept("@")) {
    cursor.expect_name("the name of a pragma");
    if (cursor.at("[")) read_access(cursor);
  }
}

Import read_import(Cursor& cursor) {
  if (cursor.peek().kind != Token::Kind::string) cursor.fail_expected("the path of a model, in quotes");
  const Token& path = cursor.take();
  Import import{.path = path.text, .alias = "", .span = path.span};
  if (cursor.accept("as")) import.alias = cursor.expect_name("a name for the co-model").text;
  cursor.accept(";");
  return import;
}

bool at_section(const Cursor& cursor) {
  return cursor.peek().is_name() &&
         is_one_of(cursor.peek().text, {"global", "species", "grid", "experiment"});
}

void read_header(Cursor& cursor, File& file) {
  file.span = cursor.peek().span;
  try {
    skip_pragmas(cursor);
    if (cursor.at("experiment")) return;
    if (!cursor.accept("model")) cursor.fail_expected("'model' and the model's name");
    const Token& name = cursor.expect_name("the model's name");
    file.name = name.text;
    file.span = name.span;
    cursor.accept(";");
    while (cursor.accept("import")) file.imports.push_back(read_import(cursor));
    if (!cursor.at_end() && !cursor.peek().starts_line && !at_section(cursor))
      cursor.fail_expected("a section");
  } catch (const BadStatement&) {
    while (!cursor.at_end() && !(at_section(cursor) && cursor.peek().starts_line)) cursor.take();
  }
}

// An experiment file has no header; its experiment names the model.
void import_model_of_experiment(File& file) {
  for (Statement& section : file.sections) {
    if (section.keyword != "experiment") continue;
    if (file.name.empty()) file.name = section.subject->text;
    if (const std::optional<Facet> model = take_facet(section, "model")) {
      file.imports.push_back({.path = model->value.text, .alias = "", .span = model->value.span});
    }
  }
}

void drop_what_is_no_section(File& file, Diagnostics& diagnostics) {
  const std::vector<std::string> sections = {"global", "species", "grid", "experiment"};
  const bool may_follow_from_error = diagnostics.has_errors();
  std::erase_if(file.sections, [&](const Statement& section) {
    if (std::ranges::find(sections, section.keyword) != sections.end()) return false;
    const std::string& word = section.type ? section.type->text : section.keyword;
    const Span span = section.type ? section.type->span : section.span;
    const std::string suggestion = did_you_mean(word, sections);
    if (word == "class" || word == "skill") {
      diagnostics.error(span, fmt::format("'{}' sections are not supported; use a species", word));
    } else if (!may_follow_from_error || !suggestion.empty()) {
      diagnostics.error(
          span,
          "only 'global', 'species', 'grid' and 'experiment' can stand outside all braces" + suggestion);
    }
    return true;
  });
}

}  // namespace

std::unique_ptr<Source> read_source(const std::string& path) {
  return std::make_unique<Source>(path, read_text_file(path, kLargestModel));
}

File parse_file(const Source& source, Diagnostics& diagnostics) {
  File file;
  Cursor cursor(source, diagnostics);
  try {
    read_header(cursor, file);
    file.sections = read_statements(cursor, Context::file);
  } catch (const BadFile&) {
    return file;
  }
  modernise(file, diagnostics);
  import_model_of_experiment(file);
  drop_what_is_no_section(file, diagnostics);
  return file;
}

Expr parse_expression(const Source& source, Diagnostics& diagnostics) {
  Cursor cursor(source, diagnostics);
  const Span start = cursor.peek().span;
  try {
    Expr expr = read_expression(cursor);
    cursor.accept(";");
    if (!cursor.at_end()) cursor.fail_expected("an operator or the end of the expression");
    modernise(expr, diagnostics);
    return expr;
  } catch (const BadStatement&) {
    return make(Expr::Kind::invalid, "", start);
  } catch (const BadFile&) {
    return make(Expr::Kind::invalid, "", start);
  }
}

std::vector<Statement> parse_statements(const Source& source, Diagnostics& diagnostics) {
  Cursor cursor(source, diagnostics);
  try {
    std::vector<Statement> statements = read_statements(cursor, Context::code);
    modernise(statements, diagnostics);
    return statements;
  } catch (const BadFile&) {
    return {};
  }
}

}  // namespace gamut::syntax
