// A chart in its card, with a legend that hides series and reads out their values.
import { BarChart, BoxplotChart, HeatmapChart, LineChart, PieChart, RadarChart, ScatterChart } from "echarts/charts";
import { DataZoomInsideComponent, GridComponent, TooltipComponent } from "echarts/components";
import { VisualMapContinuousComponent } from "echarts/components";
import { type ECharts, init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";

import type { Chart, Cursor, Series } from "../data";
import { element, numberText, ownedName } from "../dom";
import { chartOption } from "./options";

use([BarChart, BoxplotChart, HeatmapChart, LineChart, PieChart, RadarChart, ScatterChart]);
use([DataZoomInsideComponent, GridComponent, TooltipComponent, VisualMapContinuousComponent, CanvasRenderer]);

const MOST_LEGEND_ENTRIES = 24;

interface Entry {
  name: string;
  color: string;
  dashed?: boolean;
}

function legendEntries(chart: Chart): Entry[] {
  if (!chart.legend || chart.kind === "heatmap") return [];
  if (chart.kind === "pie") {
    return chart.x.categories.map((name, index) => ({ name, color: chart.series[0]?.colors?.[index] ?? "" }));
  }
  const byName = new Map<string, Series>();
  for (const series of chart.series) {
    if (series.name && !byName.has(series.name)) byName.set(series.name, series);
  }
  return [...byName.values()];
}

export class ChartCard {
  private readonly title = element("h3");
  private readonly canvas = element("div", "canvas");
  private readonly cursor = element("div", "cursor");
  private readonly legend = element("div", "legend");
  private readonly hidden = new Set<string>();
  private readonly values = new Map<string, HTMLElement>();
  private readonly sizeWatcher = new ResizeObserver(() => this.fit());
  private echart?: ECharts;
  private chart?: Chart;
  private past?: Cursor;
  private legendKey = "";
  private zoom?: { start: number; end: number };

  readonly element = element(
    "section",
    "card chart",
    element("header", "", this.title),
    element("div", "plot", this.canvas, this.cursor),
    this.legend,
  );

  show(chart: Chart, owner?: string): void {
    this.chart = chart;
    this.title.textContent = ownedName(chart.title, owner);
    Object.assign(this.canvas, { role: "img", ariaLabel: `Chart: ${chart.title}` });
    Object.assign(this.element.style, { background: chart.background, color: chart.ink });
    this.showLegend(legendEntries(chart));
    this.draw();
  }

  /** Marks a past state of a history and reads out its values; with none, those of the last state. */
  pointAt(past?: Cursor): void {
    const series = this.chart?.isHistory ? this.chart.series : [];
    for (const value of this.values.values()) value.textContent = "";
    for (const [name, , y] of past ?? series.map(({ name, y }) => [name, null, y.at(-1)] as const)) {
      if (typeof y === "number") this.values.get(name)?.replaceChildren(numberText(y, 4));
    }
    this.past = past;
    this.drawCursor();
  }

  dispose(): void {
    this.sizeWatcher.disconnect();
    this.echart?.dispose();
    this.element.remove();
  }

  private draw(): void {
    if (!this.chart) return;
    if (!this.echart) {
      this.echart = init(this.canvas);
      this.echart.on("datazoom", (event) => {
        this.zoom = (event as { batch: { start: number; end: number }[] }).batch[0];
        this.drawCursor();
      });
      this.sizeWatcher.observe(this.canvas);
    }
    const view = { hidden: this.hidden, zoom: this.zoom, width: this.canvas.clientWidth };
    this.echart.setOption(chartOption(this.chart, view), { notMerge: true });
    this.drawCursor();
  }

  private fit(): void {
    const { clientWidth, clientHeight } = this.canvas;
    if (this.echart?.getWidth() === clientWidth && this.echart.getHeight() === clientHeight) return;
    this.echart?.resize();
    this.draw();
  }

  private drawCursor(): void {
    this.cursor.replaceChildren();
    const { chart, past, echart } = this;
    if (!chart || !past || !echart) return;
    const lefts = new Set<number>();
    for (const [name, x, y] of past) {
      const series = chart.series.find((one) => one.name === name);
      if (!series || this.hidden.has(name) || x === null || y === null) continue;
      const axes = { xAxisIndex: 0, yAxisIndex: Number(series.secondAxis && !chart.horizontal) };
      const [left, top] = echart.convertToPixel(axes, chart.horizontal ? [y, x] : [x, y]);
      if (!echart.containPixel("grid", [left, echart.getHeight() / 2])) continue;
      const dot = element("i");
      Object.assign(dot.style, { left: `${left}px`, top: `${top}px`, background: series.color });
      this.cursor.append(dot);
      lefts.add(left);
    }
    if (lefts.size !== 1 || chart.horizontal) return;
    const line = element("hr", chart.x.label ? "labelled" : "");
    line.style.left = `${[...lefts][0]}px`;
    this.cursor.prepend(line);
  }

  private showLegend(entries: Entry[]): void {
    const key = JSON.stringify(entries.map(({ name, color }) => [name, color]));
    if (key === this.legendKey) return;
    this.legendKey = key;
    this.values.clear();
    this.legend.replaceChildren(...entries.slice(0, MOST_LEGEND_ENTRIES).map((entry) => this.legendButton(entry)));
    const rest = entries.length - MOST_LEGEND_ENTRIES;
    if (rest > 0) this.legend.append(element("span", "note", `and ${rest} more`));
  }

  private legendButton({ name, color, dashed }: Entry): HTMLElement {
    const swatch = element("i", dashed ? "dashed" : "");
    const value = element("b");
    const button = element("button", "", swatch, element("span", "", name), value);
    swatch.style.color = color;
    this.values.set(name, value);
    button.ariaPressed = String(!this.hidden.has(name));
    button.onclick = () => {
      if (!this.hidden.delete(name)) this.hidden.add(name);
      button.ariaPressed = String(!this.hidden.has(name));
      this.draw();
    };
    return button;
  }
}
