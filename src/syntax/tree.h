// The tree of a GAML file, in today's spelling whatever dialect the file was written in.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"

namespace gamut::syntax {

struct Expr {
  enum class Kind {
    invalid,    // stands where an error has been reported
    integer,    // text: the digits
    real,       // text: the literal
    boolean,    // text: "true" or "false"
    string,     // text: the characters, escapes resolved
    name,       // text; `nil`, `self`, `myself`, `super` and `each` are names too
    unit,       // `#text`; `2 #km` is the binary `*` of 2 and the unit
    unary,      // text: "-" or "not"
    binary,     // text: a symbol, "::", "and", "or", "as", "is" or any word; `a of b` is the member `b.a`
    condition,  // operands: test, then, otherwise
    call,       // text(operands); `list<int>(x)` is the binary `x as list<int>`
    argument,   // `text: operand` among a call's operands; `name::value` stays a binary "::"
    member,     // operands: the owner, then a name or a call
    index,      // operands: the container, then the indices, of which `x[]` has none
    list,       // operands: the items
    point,      // operands: two or three coordinates
    type,       // text<operands>, only with parameters: a bare type is a name
  };

  Kind kind = Kind::invalid;
  std::string text;
  std::vector<Expr> operands;
  Span span;       // all of it
  Span text_span;  // the name or operator alone

  bool is_name(std::string_view name) const { return kind == Kind::name && text == name; }
};

struct Statement;

struct Facet {
  std::string name;  // without the colon; `<-` is "init" and `->` is "function"
  Span name_span;
  Expr value;
  std::optional<std::vector<Statement>>
      block;  // `on_change: { ... }` and `action: { ... }`, in place of value
};

struct Parameter {
  Expr type;
  std::string name;
  Span span;
  std::optional<Expr> default_value;
};

// Every statement has the form `keyword subject facets body`. The subject is the facet whose name
// may be left out, and is kept here even if it was named (`chart name: "x"`, `do action: a`).
// Statements with a syntax of their own are brought to that form:
//
//   float x <- 1;  let x <- 1;       "var", subject x, type (none for `let`), facet init
//   const x type: int <- 1;          "var" with the facet `const: true`
//   int f (int a) {}  action f {}    "action", subject f, type (none for `action`), parameters;
//                                    `arg` statements become parameters
//   x <- v;  x[i] <- v;  x.y <- v;   "set", subject the left side, facet value
//   c << v;  c <<+ v;  c[i] +<- v;   "add", subject v, facets to, at, all
//   c >> v;  c >>- v;  c[] >- k;     "remove", subject v, facets from, index, all
//   c[] <- v;                        "put", subject v, facets in, all
//   diff(x, t) = e;  x = e;          "=", subject the left side, facet value; only in an equation
//   do f(a: 1) b: 2;  do f;          "do" or "invoke", subject a call that holds all arguments, also
//                                    those from facets, `with:` and `arg`; only returns stays a facet
//   if c {} else {}  try {} catch {} the second block is `otherwise`; `else if` is a block of one "if"
//   init {}  loop i from: 0 {}       the subject, if any, is the name
struct Statement {
  std::string keyword;
  Span span;  // the keyword, or for the forms above the name or the operator
  std::optional<Expr> type;
  std::optional<Expr> subject;
  std::vector<Parameter> parameters;
  std::vector<Facet> facets;
  std::optional<std::vector<Statement>> body;
  std::optional<std::vector<Statement>> otherwise;

  const Facet* facet(std::string_view name) const {
    for (const Facet& candidate : facets) {
      if (candidate.name == name) return &candidate;
    }
    return nullptr;
  }
};

struct Import {
  std::string path;
  std::string alias;  // of a co-model; empty for a plain import
  Span span;
};

struct File {
  std::string name;  // after `model`
  Span span;
  std::vector<Import> imports;      // an experiment file's `model:` is one too
  std::vector<Statement> sections;  // "global", "species", "grid" and "experiment"
};

}  // namespace gamut::syntax
