// Lines, dots, bars and boxes over two axes.
import type { EChartsOption, SeriesOption } from "echarts";

import type { Axis, Chart, Marker, Numbers, Series } from "../data";
import { numberText } from "../dom";

/** What the reader has done to a chart, and the room that it has. */
export interface View {
  hidden: Set<string>;
  zoom?: { start: number; end: number };
  width: number;
}

export const FRAME = {
  left: 8,
  right: 14,
  top: 12,
  bottom: 8,
  outerBounds: { left: 2, right: 2, top: 2, bottom: 2 },
};

const MOST_MARKERS = 60;
const MOST_SERIES_IN_TOOLTIP = 16;
const SYMBOLS: Record<Marker, string> = {
  none: "circle",
  circle: "circle",
  square: "rect",
  diamond: "diamond",
  up: "triangle",
  down: "path://M0 0H2L1 2z",
  left: "path://M2 0V2L0 1z",
  right: "path://M0 0V2L2 1z",
  wide: "path://M0 0H2V1H0z",
  tall: "path://M0 0H1V2H0z",
};

function tickText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e6 && size < 1e9 && value % 1e4 === 0) return `${value / 1e6}M`;
  if (size >= 1e9) return Number(value.toPrecision(10)).toExponential();
  // An axis that ends where its data does may end at any fraction.
  const isRound = Number(value.toPrecision(9)) === Number(value.toPrecision(13));
  return numberText(value, isRound ? 10 : 4);
}

export function axisOption(chart: Chart, axis: Axis, isAcross: boolean, width: number): object {
  const isCategories = axis.categories.length > 0;
  const text = (value: number): string =>
    axis.names?.reduce((best, name) => (Math.abs(name[0] - value) < Math.abs(best[0] - value) ? name : best))[1] ??
    tickText(value);
  // A few categories are all named, if need be in part.
  const room = isAcross ? (0.66 * width) / axis.categories.length : width / 3;
  const namesAll = isCategories && room > 40 && (isAcross || axis.categories.length <= 12);
  return {
    type: isCategories ? "category" : axis.logarithmic ? "log" : "value",
    data: isCategories ? axis.categories : undefined,
    name: axis.label,
    nameLocation: "middle",
    nameGap: isAcross ? 28 : 36,
    nameTextStyle: { color: chart.ink, opacity: 0.75 },
    min: axis.min,
    max: axis.max,
    interval: axis.tickUnit,
    axisLine: { show: isAcross, onZero: false, lineStyle: { color: chart.axisColor } },
    axisTick: { show: false },
    axisPointer: { label: { formatter: isCategories ? undefined : ({ value }: { value: number }) => text(value) } },
    splitLine: { show: axis.gridLines && !isCategories, lineStyle: { color: chart.gridColor } },
    axisLabel: {
      show: axis.tickValues,
      color: chart.ink,
      opacity: 0.75,
      fontSize: 11,
      hideOverlap: !namesAll,
      ...(namesAll && { interval: 0, width: room, overflow: "truncate" }),
      formatter: isCategories ? undefined : text,
    },
  };
}

function place(chart: Chart, x: number | null, y: number | null): Numbers {
  const shown = (axis: Axis, value: number | null): number | null =>
    axis.logarithmic && value !== null && value <= 0 ? null : value;
  const pair = [shown(chart.x, x), shown(chart.y, y)];
  return chart.horizontal ? pair.reverse() : pair;
}

function pointOf(chart: Chart, series: Series, index: number, y = series.y): Numbers {
  return place(chart, series.x ? series.x[index] : index, y[index]);
}

/** A line and no tooltip: what bands and error bars are drawn with. */
function scenery(data: Numbers[], more: object): SeriesOption {
  return { type: "line", data, silent: true, symbol: "none", tooltip: { show: false }, ...more } as SeriesOption;
}

/** One outline, along the top and back along the bottom; its area is closed over the same base twice. */
function band(chart: Chart, series: Series): SeriesOption[] {
  const { bandLow, bandHigh } = series;
  if (!bandLow || !bandHigh) return [];
  const edge = (y: Numbers): Numbers[] => y.map((_, index) => pointOf(chart, series, index, y));
  const outline = [...edge(bandHigh), ...edge(bandLow).reverse()].filter((point) => !point.includes(null));
  const areaStyle = { color: series.color, opacity: 0.18 };
  return [scenery([...outline, ...outline.slice(0, 1)], { lineStyle: { width: 0 }, areaStyle, z: 1 })];
}

function errorBars(chart: Chart, series: Series): SeriesOption[] {
  const { xLow, xHigh, yLow, yHigh } = series;
  const gap = [null, null];
  const strokes = series.y.flatMap((y, index) => {
    const x = series.x ? series.x[index] : index;
    return [
      ...(yLow && yHigh ? [place(chart, x, yLow[index]), place(chart, x, yHigh[index]), gap] : []),
      ...(xLow && xHigh ? [place(chart, xLow[index], y), place(chart, xHigh[index], y), gap] : []),
    ];
  });
  const color = series.style === "bar" ? chart.ink : series.color;
  return strokes.length ? [scenery(strokes, { lineStyle: { color, width: 1, opacity: 0.6 }, z: 4 })] : [];
}

function marks(chart: Chart, series: Series): SeriesOption {
  const { style, color, colors, sizes } = series;
  const paint = (fill: string): object =>
    series.hollow && style !== "bar"
      ? { color: chart.background, borderColor: fill, borderWidth: 1.5 }
      : { color: fill };
  const data = series.y.map((_, index) => {
    const value = pointOf(chart, series, index);
    if (!colors && !sizes) return value;
    const symbolSize = Math.min(7 * (sizes?.[index] ?? 1), 60);
    return { value, symbolSize, itemStyle: paint(colors?.[index] ?? color) };
  });
  const common = { name: series.name, data, itemStyle: paint(color), stack: chart.stacked ? "all" : undefined };
  const symbol = { symbol: SYMBOLS[series.marker], symbolKeepAspect: true, symbolSize: data.length > 500 ? 4 : 7 };
  if (style === "dots") return { ...common, ...symbol, type: "scatter", progressive: 0 } as SeriesOption;
  if (style === "bar") {
    const widths = { barCategoryGap: `${100 * chart.barGap}%`, barGap: "8%", barMaxWidth: 96 };
    return { ...common, ...widths, type: "bar" } as SeriesOption;
  }
  if (style === "box") {
    const itemStyle = { color: `${color.slice(0, 7)}40`, borderColor: color, borderWidth: 1.5 };
    return { type: "boxplot", name: series.name, itemStyle, data: series.boxes?.map((box) => box.slice(0, 5)) };
  }
  return {
    ...common,
    ...symbol,
    type: "line",
    showSymbol: data.length === 1 || (series.marker !== "none" && data.length <= MOST_MARKERS),
    smooth: style === "spline" && 0.3,
    step: style === "step" && "end",
    areaStyle: style === "area" ? { color, opacity: chart.stacked ? 0.75 : 0.25 } : undefined,
    lineStyle: { color, width: 2 * series.thickness, type: series.dashed ? [6, 4] : "solid" },
    emphasis: { disabled: true },
  } as SeriesOption;
}

function goesRightwards({ x }: Series): boolean {
  return !x || x.every((value, index) => index === 0 || (value ?? Infinity) >= (x[index - 1] ?? -Infinity));
}

export function plotOption(chart: Chart, view: View): EChartsOption {
  const shown = chart.series.filter((series) => !view.hidden.has(series.name));
  const hasBars = shown.some(({ style }) => style === "bar" || style === "area");
  const isOverTime = shown.every((series) => goesRightwards(series) && !["dots", "box"].includes(series.style));
  const fitsData = isOverTime && !chart.x.categories.length && !shown.some(({ style }) => style === "bar");

  const along = {
    ...axisOption(chart, chart.x, !chart.horizontal, view.width),
    scale: true,
    inverse: chart.horizontal,
  };
  const isCounted = shown.every(({ x }) => !x || x.every((value) => value === null || Number.isInteger(value)));
  if (isCounted) Object.assign(along, { minInterval: 1 });
  if (view.width < 420) Object.assign(along, { splitNumber: 4 });
  if (fitsData) Object.assign(along, { min: chart.x.min ?? "dataMin", max: chart.x.max ?? "dataMax" });
  const values = [{ ...axisOption(chart, chart.y, chart.horizontal, view.width), scale: !hasBars }];
  if (chart.series.some((series) => series.secondAxis)) {
    values.push({
      ...axisOption(chart, { ...chart.y2, gridLines: false }, chart.horizontal, view.width),
      scale: !hasBars,
    });
  }

  const [alongIndex, valueIndex] = chart.horizontal ? ["yAxisIndex", "xAxisIndex"] : ["xAxisIndex", "yAxisIndex"];
  const series = shown.flatMap((one) => {
    const placed = one.secondAxis ? { ...chart, y: chart.y2 } : chart;
    const parts = [marks(placed, one), ...band(placed, one), ...errorBars(placed, one)];
    return parts.map((part) => ({ ...part, [valueIndex]: Number(one.secondAxis) }));
  });
  const zoom = { start: view.zoom?.start, end: view.zoom?.end, zoomOnMouseWheel: "ctrl", filterMode: "none" };
  return {
    grid: FRAME,
    xAxis: chart.horizontal ? values : along,
    yAxis: chart.horizontal ? along : values,
    series,
    tooltip: { trigger: isOverTime && shown.length <= MOST_SERIES_IN_TOOLTIP ? "axis" : "item" },
    dataZoom: matchMedia("(pointer: coarse)").matches ? [] : [{ type: "inside", [alongIndex]: 0, ...zoom }],
  } as EChartsOption;
}
