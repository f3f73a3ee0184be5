// A chart as ECharts wants it described.
import type { EChartsOption } from "echarts";

import type { Chart } from "../data";
import { numberText } from "../dom";
import { axisOption, FRAME, plotOption, type View } from "./plot";

function pieOption(chart: Chart, view: View): EChartsOption {
  const { y = [], colors = [] } = chart.series[0] ?? {};
  const slices = chart.x.categories.map((name, index) => ({
    name,
    value: Math.max(y[index] ?? 0, 0),
    itemStyle: { color: colors[index] },
  }));
  return {
    series: {
      type: "pie",
      radius: [chart.ring ? "44%" : 0, view.width < 420 ? "62%" : "74%"],
      padAngle: chart.exploded ? 4 : 0,
      minShowLabelAngle: 4,
      stillShowZeroSum: false,
      itemStyle: { borderColor: chart.background, borderWidth: chart.exploded ? 6 : 1.5 },
      label: { color: chart.ink, formatter: ({ percent }) => `${numberText(percent ?? 0, 3)}%` },
      data: slices.filter((slice) => !view.hidden.has(slice.name)),
    },
  };
}

function radarOption(chart: Chart, view: View): EChartsOption {
  if (!chart.x.categories.length) return {};
  const shown = chart.series.filter((series) => !view.hidden.has(series.name));
  const values = shown.flatMap((series) => series.y.map((value) => value ?? 0));
  const min = chart.y.min ?? Math.min(0, ...values);
  const max = chart.y.max ?? (Math.max(0, ...values) || 1);
  return {
    radar: {
      indicator: chart.x.categories.map((name) => ({ name, min, max })),
      radius: view.width < 420 ? "58%" : "72%",
      splitNumber: 4,
      clockwise: true,
      axisName: { color: chart.ink },
      axisLine: { lineStyle: { color: chart.gridColor } },
      splitLine: { lineStyle: { color: chart.gridColor } },
      splitArea: { show: false },
    },
    series: {
      type: "radar",
      symbolSize: 5,
      data: shown.map(({ name, y, color }) => ({
        name,
        value: y.map((value) => value ?? 0),
        itemStyle: { color },
        areaStyle: { opacity: 0.14 },
      })),
    },
  };
}

function heatmapOption(chart: Chart, view: View): EChartsOption {
  const cells = chart.cells.flatMap((row, y) => row.flatMap((value, x) => (value === null ? [] : [[x, y, value]])));
  const min = cells.reduce((least, cell) => Math.min(least, cell[2]), cells[0]?.[2] ?? 0);
  const max = cells.reduce((most, cell) => Math.max(most, cell[2]), min);
  const columns = chart.cells[0]?.length ?? 0;
  const roomy = columns * 58 < view.width - 120 && chart.cells.length <= 12;
  const plain = { type: "category", splitLine: { show: false }, axisLine: { show: false } } as const;
  return {
    grid: { ...FRAME, right: 68, outerBounds: { ...FRAME.outerBounds, right: 68 } },
    xAxis: { ...axisOption(chart, chart.x, true, view.width), ...plain, data: chart.x.categories },
    yAxis: { ...axisOption(chart, chart.y, false, view.width), ...plain, data: chart.y.categories, inverse: true },
    visualMap: {
      min,
      max: max > min ? max : min + 1,
      right: 0,
      top: "middle",
      itemWidth: 10,
      text: [numberText(max, 3), numberText(min, 3)],
      formatter: (value) => numberText(Number(value), 3),
      textStyle: { color: chart.ink, fontSize: 11 },
      inRange: { color: chart.ramp },
    },
    series: {
      type: "heatmap",
      data: cells,
      progressive: 0,
      itemStyle: { borderColor: chart.background, borderWidth: roomy ? 2 : 0 },
      label: { show: roomy, fontSize: 11, formatter: ({ value }) => numberText((value as number[])[2], 3) },
    },
  } as EChartsOption;
}

export function chartOption(chart: Chart, view: View): EChartsOption {
  const kinds = { plot: plotOption, pie: pieOption, radar: radarOption, heatmap: heatmapOption };
  const option = kinds[chart.kind](chart, view);
  return {
    ...option,
    animation: false,
    backgroundColor: "transparent",
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    tooltip: {
      confine: true,
      borderColor: "#dde2e9",
      textStyle: { fontSize: 12 },
      valueFormatter: (value) =>
        [value]
          .flat()
          .map((part) => (typeof part === "number" ? numberText(part, 6) : "–"))
          .join(", "),
      ...option.tooltip,
    },
  };
}
