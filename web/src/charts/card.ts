// A chart in its card, with a legend that hides series and reads out their values.
import { BarChart, BoxplotChart, HeatmapChart, LineChart, PieChart, RadarChart, ScatterChart } from "echarts/charts";
import { DataZoomInsideComponent, GridComponent, TooltipComponent } from "echarts/components";
import { VisualMapContinuousComponent } from "echarts/components";
import { type ECharts, init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";

import type { Chart, Series } from "../data";
import { element, numberText, ownedName } from "../dom";
import { chartOption } from "./options";
import { pointOf } from "./plot";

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
  private now?: Chart;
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

  /** Reads out the last points of `now`, and marks them if they lie in the past. */
  pointAt(now: Chart, isPast: boolean): void {
    for (const value of this.values.values()) value.textContent = "";
    for (const series of now.series) {
      const value = series.y.at(-1);
      if (typeof value === "number") this.values.get(series.name)?.replaceChildren(numberText(value, 4));
    }
    this.now = isPast ? now : undefined;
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
    const { now, echart } = this;
    if (!now || !echart || now.kind !== "plot") return;
    const lefts = new Set<number>();
    for (const series of now.series) {
      if (this.hidden.has(series.name) || typeof series.y.at(-1) !== "number") continue;
      const axes = { xAxisIndex: 0, yAxisIndex: Number(series.secondAxis && !now.horizontal) };
      const [left, top] = echart.convertToPixel(axes, pointOf(now, series, series.y.length - 1) as number[]);
      if (!echart.containPixel("grid", [left, echart.getHeight() / 2])) continue;
      const dot = element("i");
      Object.assign(dot.style, { left: `${left}px`, top: `${top}px`, background: series.color });
      this.cursor.append(dot);
      lefts.add(left);
    }
    if (lefts.size !== 1 || now.horizontal) return;
    const line = element("hr");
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
