// A report: its heading, the replay of a run, and sections of charts and tables.
import { ChartCard } from "./charts/card";
import type { Block, Replay, Report, Table } from "./data";
import { card, element } from "./dom";
import { replayElements } from "./replay";

const MOST_ROWS = 2000;

export function tableCard(table: Table): HTMLElement {
  const rows = table.rows.slice(0, MOST_ROWS);
  const alignments = table.columns.map((_, column) =>
    column > 0 && rows.every((row) => /^[-+−\d.,%eE\s]*$/.test(row[column] ?? "")) ? "number" : "",
  );
  const line = (tag: "th" | "td", cells: string[]): HTMLElement =>
    element("tr", "", ...cells.map((cell, column) => element(tag, alignments[column], cell)));
  const body = element("tbody", "", ...rows.map((row) => line("td", row)));
  const made = card(
    table.columns.length > 6 ? "table wide" : "table",
    table.title,
    element("div", "scroller", element("table", "", element("thead", "", line("th", table.columns)), body)),
  );
  if (rows.length < table.rows.length) {
    made.append(element("p", "note", `The first ${rows.length} of ${table.rows.length} rows.`));
  }
  return made;
}

function showBlock(block: Block, cards: HTMLElement): void {
  if (block.table) cards.append(tableCard(block.table));
  if (block.chart) {
    const chart = new ChartCard();
    cards.append(chart.element);
    chart.show(block.chart);
  }
  if (block.markup) {
    const content = element("div", "scroller");
    content.innerHTML = block.markup.html;
    cards.append(card("markup", block.markup.title, content));
  }
}

function heading(report: Report): HTMLElement {
  const facts = report.facts.map(([name, value]) =>
    element("div", "", element("dt", "", name), element("dd", "", value)),
  );
  return element(
    "header",
    "masthead",
    element("div", "", element("h1", "", report.title), element("p", "subtitle", report.subtitle)),
    element("dl", "facts", ...facts),
  );
}

export function showReport(report: Report, replay: Replay | null): void {
  const main = element("main", "report", heading(report));
  document.body.append(main);
  if (report.problem) main.append(element("pre", "problem", report.problem));
  if (replay?.tracks.length) main.append(element("div", "", ...replayElements(replay)));
  for (const section of report.sections) {
    const cards = element("div", "cards");
    if (section.heading) main.append(element("h2", "", section.heading));
    if (section.text) main.append(element("p", "lead", section.text));
    main.append(cards);
    for (const block of section.blocks) showBlock(block, cards);
  }
}
