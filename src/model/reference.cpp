#include "model/reference.h"

#include <algorithm>

#include <fmt/core.h>

namespace gamut::model {
namespace {

constexpr std::string_view kIntroduction = R"(# Reference

Everything that gamut has built in. `gamut reference > docs/reference.md` writes this page.

`f(a, b)` can also be written `a f b`. Names joined by `|` are synonyms. A capital letter stands for any type, and
`{T}` for an expression that is evaluated for `each` item. `.x(point)` is the attribute `p.x`. A statement's first
facet needs no name, and one marked `!` is required.
)";

// Rows that say the same, one after the other, become one.
class Table {
 public:
  void add(std::string_view code, std::string_view doc) {
    if (rows_.empty() || rows_.back().second != doc) rows_.emplace_back("", doc);
    std::string& cell = rows_.back().first;
    cell += cell.empty() ? "`" : ", `";
    for (const char character : code)
      cell += character == '|' ? std::string("\\|") : std::string(1, character);
    cell += '`';
  }

  std::string text(std::string_view heading) const {
    std::string text = fmt::format("\n{}\n\n| | |\n| --- | --- |\n", heading);
    for (const auto& [code, doc] : rows_) text += fmt::format("| {} | {} |\n", code, doc);
    return text;
  }

 private:
  std::vector<std::pair<std::string, std::string_view>> rows_;
};

template <class T>
std::vector<const T*> in_declared_order(const Catalogue::ByName<std::deque<T>>& by_name) {
  std::map<int, const T*> by_id;
  for (const auto& [name, items] : by_name) {
    for (const T& item : items) {
      if (!item.doc.empty()) by_id[item.id] = &item;
    }
  }
  std::vector<const T*> items;
  for (const auto& [id, item] : by_id) items.push_back(item);
  return items;
}

std::string text_of(const StatementRule& rule) {
  std::string text = rule.keyword;
  for (const FacetRule& facet : rule.facets) {
    if (facet.name != "-") text += fmt::format(" {}{}:", facet.name, facet.is_required ? "!" : "");
  }
  return text + (rule.body == StatementRule::Body::none ? "" : " { }");
}

std::string topics(const Catalogue& catalogue) {
  std::map<std::string_view, Table> tables;
  for (const StatementRule* rule : in_declared_order(catalogue.statements))
    tables[rule->topic].add(text_of(*rule), rule->doc);
  for (const Operator* op : in_declared_order(catalogue.operators))
    tables[op->topic].add(op->signature, op->doc);
  std::string text = "\n## Statements and operators\n";
  for (const auto& [topic, table] : tables) text += table.text(fmt::format("### {}", topic));
  return text;
}

std::string skills(const Catalogue& catalogue) {
  std::string text = "\n## Built-in species, skills and architectures\n";
  for (const auto& [name, skill] : catalogue.skills) {
    const std::string heading = fmt::format("### {}{}{}", name, skill.doc.empty() ? "" : "\n\n", skill.doc);
    Table table;
    for (const Member& member : skill.members) table.add(member.declaration, member.doc);
    text += skill.members.empty() ? "\n" + heading + "\n" : table.text(heading);
  }
  return text;
}

std::string refusals(const Catalogue& catalogue) {
  std::multimap<std::string_view, std::string_view> by_reason;
  for (const auto& [name, reason] : catalogue.refused) by_reason.emplace(reason, name);
  Table table;
  for (const auto& [reason, name] : by_reason) table.add(name, reason);
  return table.text("## Refused by name");
}

}  // namespace

std::string reference_page(const Catalogue& catalogue) {
  return std::string(kIntroduction) + topics(catalogue) + skills(catalogue) + refusals(catalogue);
}

}  // namespace gamut::model
