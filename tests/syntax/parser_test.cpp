#include <random>

#include <gmock/gmock.h>

#include "printing.h"

namespace gamut::syntax {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using Cases = std::vector<std::pair<std::string, std::string>>;

void expect_trees(Parsed (*parse)(const std::string&), const Cases& cases) {
  for (const auto& [text, expected] : cases) EXPECT_EQ(tree(parse(text)), expected) << text;
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Expressions, BindAsInGamasGrammar) {
  expect_trees(expression, {
                               {"1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"},
                               {"-2 ^ 2 ^ 3", "(^ (^ (- 2) 2) 3)"},
                               {"a mod 2 ^ b at 0", "(^ (mod a 2) (at b 0))"},
                               {"!a = b or c and d", "(or (= (not a) b) (and c d))"},
                               {"a + b as int", "(as (+ a b) int)"},
                               {"a ? b : c ? d : e", "(? a b (? c d e))"},
                               {"k::a ? 1 : 2", "(:: k (? a 1 2))"},
                               {"a at_distance 2 #km / # h", "(/ (at_distance a (* 2 #km)) #h)"},
                               {"a>-1", "(> a (- 1))"},
                           });
}

TEST(Expressions, HaveOneFormEach) {
  expect_trees(expression, {
                               {"a.b[1, 2].f(x: 1, 2)", "(. ([] (. a b) 1 2) f(x:1 2))"},
                               {"size of first(l)", "(. first(l) size)"},
                               {"x[]", "([] x)"},
                               {"map<string, list<int>>(x)", "(as x map<string list<int>>)"},
                               {"f(a < b, c > (d))", "f((< a b) (> c d))"},
                               {"shape rotated_by (90, {1, 0, 0})", "rotated_by(shape 90 {1 0 0})"},
                               {"l collect (x: x + 1)", "(collect l x:(+ x 1))"},
                               {"(a: 1, b: 2)", R"([(:: "a" 1) (:: "b" 2)])"},
                               {"[1e3, .5, 2., 3d, été]", "[1e3 .5 2. 3d été]"},
                               {"1\u00A0+\u200B2", "(+ 1 2)"},
                           });
}

TEST(Strings, ResolveEscapesButKeepWindowsPaths) {
  expect_trees(expression, {
                               {R"('a\tb\'\u00e9\\')", "\"a\tb'é\\\""},
                               {R"("..\includes\towns.csv")", R"("..\includes\towns.csv")"},
                               {R"("\uD83D\uDE00")", "\"😀\""},
                           });
}

TEST(Statements, DeclarationsAndAssignmentsHaveOneForm) {
  expect_trees(code,
               {
                   {"list<int> x <- [];", "var/list<int> x init:[];"},
                   {"let x type: map of: int value: 2;", "var/map<unknown int> x init:2;"},
                   {"const x type: int <- 1;", "var/int x init:1 const:true;"},
                   {"data[0] <- 1; set x value: 2; a of b <- 3;",
                    "set ([] data 0) value:1; set x value:2; set (. b a) value:3;"},
                   {"c << v; c <<+ v; c[i] +<- v;", "add v to:c; add v to:c all:true; add v at:i to:c;"},
                   {"c >> v; c >>- v; c[] >- k; c >> -1;",
                    "remove v from:c; remove v from:c all:true; remove from:c index:k; remove (- 1) from:c;"},
                   {"c[] <- v;", "put v in:c all:true;"},
                   {"state s <- nil;", "var/state s init:nil;"},
               });
}

TEST(Statements, CallsHoldAllTheirArguments) {
  expect_trees(code, {
                         {"do f(a: 1) b: 2 returns: r;", "do f(a:1 b:2) returns:r;"},
                         {"do action: f with: [a::1];", "do f(a:1);"},
                         {"do f with: (a: 1, b: 2);", "do f(a:1 b:2);"},
                         {"do f { arg a value: 1; }", "do f(a:1);"},
                         {"other.f(1);", "do (. other f(1));"},
                     });
}

TEST(Statements, TellPointsFromBlocks) {
  expect_trees(code, {
                         {"match {1, 2} { write {3, 4}; }", "match {1 2} {write {3 4};}"},
                         {"graphics { map<int, int> m; }", "graphics {var/map<int int> m;}"},
                         {"if a {} else if b {} else {}", "if a {} else {if b {} else {}}"},
                         {"try { a <- 1; } catch {}", "try {set a value:1;} else {}"},
                         {"loop i from: 0 to: n {}", "loop i from:0 to:n {}"},
                     });
}

TEST(Sections, HoldAttributesActionsEquationsAndLayers) {
  expect_trees(model,
               {
                   {"global { int a value: 1; point p -> {1, 2}; }",
                    "global {var/int a update:1; var/point p function:{1 2};}"},
                   {"global { string f {} int g virtual: true; }",
                    "global {action/string f {} action/int g virtual:true;}"},
                   {"global { action f(int a <- 1) type: int {} }", "global {action/int f int/a=1 {}}"},
                   {"global { action f { arg a type: int default: 2; } }", "global {action f int/a=2 {}}"},
                   {"species s { equation e { diff(x, t) = -x; } }",
                    "species s {equation e {= diff(x t) value:(- x);}}"},
                   {"experiment e { output { display d { species a.b; image x; } } }",
                    "experiment e {output {display d {species (. a b); image x;}}}"},
                   {"experiment e { parameter 'p' var: p { write p; } }",
                    R"(experiment e {parameter "p" var:p on_change:{write p;};})"},
               });
}

TEST(Files, HavePragmasImportsOrOnlyAnExperiment) {
  Diagnostics diagnostics;
  const Source whole("a.gaml", "@no_warning @requires [x] model m import 'b.gaml' as B");
  const File file = parse_file(whole, diagnostics);
  EXPECT_EQ(file.name + file.imports.at(0).path + file.imports.at(0).alias, "mb.gamlB");
  const Source experiment("a.experiment", "experiment e model: 'b.gaml' type: batch {}");
  EXPECT_EQ(parse_file(experiment, diagnostics).imports.at(0).path, "b.gaml");
  EXPECT_FALSE(diagnostics.has_errors());
}

TEST(Errors, AreEachReportedOnce) {
  const Parsed parsed =
      code("int a <- 1\nint b <- (2 + ;\nif a == b { write {1, }; }\nc = 3;\nif (a { d <- ; }");
  EXPECT_THAT(parsed.errors,
              ElementsAre(StartsWith("1:11 expected ';'"), StartsWith("2:15 expected an expression"),
                          StartsWith("3:6 unexpected '=='"), StartsWith("3:23 expected an expression"),
                          StartsWith("4:3 '=' compares"), StartsWith("5:7 expected ')'"),
                          StartsWith("5:14 expected an expression")));
  EXPECT_THAT(parsed.tree, StartsWith("var/int a init:1; var/int b init:?;"));
}

TEST(Errors, NameWhatIsNeverClosed) {
  EXPECT_THAT(model("global { init {").errors, ElementsAre("1:23 this '{' is never closed"));
  EXPECT_THAT(model("global { init { write 'a; } }").errors, ElementsAre("1:31 this string is never closed"));
  EXPECT_THAT(model("global { /* }").errors, ElementsAre(HasSubstr("comment is never closed")));
  EXPECT_THAT(model("\nspeceis s {}").errors, ElementsAre(HasSubstr("did you mean 'species'?")));
}

TEST(Nesting, AllowsLongSumsAndElseIfChains) {
  EXPECT_THAT(expression("1" + repeated(" + 2 * x", 900)).errors, ElementsAre());
  EXPECT_THAT(code(repeated("if a { b <- 1; } else ", 900) + "{}").errors, ElementsAre());
}

TEST(Nesting, IsBoundedInEveryDirection) {
  const std::string chains = repeated("(", 50) + "1" + repeated(repeated("+1", 500) + ")", 50);
  for (const std::string& text : {repeated("(", 50000), repeated("-", 50000), "a" + repeated(".b", 50000),
                                  "1" + repeated("+1", 50000), repeated("1::", 50000), chains}) {
    EXPECT_THAT(expression(text).errors, ElementsAre(HasSubstr("1000 levels"))) << text.substr(0, 9);
  }
  EXPECT_THAT(code(repeated("ask a {", 50000)).errors, ElementsAre(HasSubstr("1000 levels")));
}

TEST(Errors, AnySoupOfTokensGivesAnErrorOrATree) {
  const std::vector<std::string> words = {
      "{",       "}",          "(",           ")",      "[",        "]",      ";",       ",",
      ":",       "<-",         "->",          "<",      ">",        ".",      "a",       "1",
      "'s'",     "#m",         "do",          "if",     "else",     "action", "arg",     "set",
      "let",     "list",       "of",          "with:",  "name:",    "type:",  "species", "equation",
      "display", "experiment", "environment", "method", "datalist", "save"};
  std::mt19937 random(1);
  for (int round = 0; round < 5000; ++round) {
    std::string text;
    for (int i = 0; i < 12; ++i) text += words[random() % words.size()] + " ";
    const Parsed parsed = model("global { " + text);
    EXPECT_TRUE(!parsed.errors.empty() || parsed.tree.starts_with("global")) << text;
  }
}

TEST(Dialects, OldSpellingsGiveTodaysTreeAndOneWarning) {
  const Cases cases = {
      {"solve e step: h;", "solve e step_size: h;"},
      {"solve e time_initial: 0;", "solve e t0: 0;"},
      {"solve e discretizing_step: 10;", "solve e;"},
      {"do halt;", "do pause;"},
      {"x <- c neighbours_at 1;", "x <- c neighbors_at 1;"},
      {"x <- 2 °mn;", "x <- 2 #mn;"},
      {"x <- machine_time;", "x <- gama.machine_time;"},
      {"x <- self goto [target::p];", "x <- self.goto(target: p);"},
      {"int x -> { a + 1 };", "int x -> a + 1;"},
      {"list l size: 3 fill_with: 0;", "list l <- list_with(3, 0);"},
      {"save x type: csv;", "save x format: 'csv';"},
      {"save x with: [age::'AGE'];", "save x attributes: ['AGE'::age];"},
      {"display d refresh_every: 5 {}", "display d refresh: every(5) {}"},
      {"display d camera_pos: p {}", "display d { camera #default location: p; }"},
      {"display d { grid c lines: #black; }", "display d { grid c border: #black; }"},
      {"display d { image map file: 'x.png'; }", "display d { picture 'x.png'; }"},
      {"light 1 color: #red;", "light '1' intensity: #red;"},
      {"chart c tick_font: 'Serif' tick_font_size: 9;", "chart c tick_font: font('Serif', 9, #plain);"},
      {"method exhaustive;", "method exploration;"},
  };
  for (const auto& [old, today] : cases) {
    const Parsed twice = code(old + old);
    EXPECT_EQ(tree(twice), code(today + today).tree);
    EXPECT_EQ(twice.warnings.size(), 1) << old;
    EXPECT_THAT(code(today).warnings, ElementsAre());
  }
}

TEST(Dialects, SectionsOfGama16BecomeTheWorldsShapeAndSpecies) {
  EXPECT_EQ(
      tree(model("global { int n; } environment width: n torus: true { grid g; } entities { species s; }")),
      model("global torus: true { int n; geometry shape <- envelope({n, 100}); } grid g; species s;").tree);
}

TEST(Dialects, ADeclaredNameIsNeverRenamed) {
  const Parsed parsed = model("global { list neighbours; action halt { do halt; write neighbours; } }");
  EXPECT_EQ(tree(parsed), "global {var/list neighbours; action halt {do halt(); write neighbours;}}");
  EXPECT_THAT(parsed.warnings, ElementsAre());
}

TEST(Dialects, AListThatSolveNoLongerFillsCannotBeRead) {
  EXPECT_THAT(code("list l; solve e integrated_times: l;").errors, ElementsAre());
  EXPECT_THAT(code("list l; solve e integrated_times: l; write l;").errors,
              ElementsAre(HasSubstr("read t[]")));
}

}  // namespace
}  // namespace gamut::syntax
