// Monitors as a row of tiles, each with its value and the course of it.
import type { Monitor, Numbers } from "./data";
import { element, numberText, ownedName, svgPath } from "./dom";

export interface Reading {
  monitor: Monitor;
  trend: Numbers;
  /** The monitor's place in `trend`. */
  now: number;
}

function sparkline({ trend, now }: Reading): Node[] {
  const values = trend.filter((value) => value !== null);
  if (values.length < 2) return [];
  const low = Math.min(...values);
  const range = Math.max(...values) - low;
  const points = trend.map((value, index) =>
    value === null ? "" : `${(100 * index) / (trend.length - 1)} ${range ? 22 - (20 * (value - low)) / range : 12}`,
  );
  const line = (className: string, part: string[]): Node => {
    const known = part.filter(Boolean);
    return svgPath(className, "0 0 100 24", known.length ? `M${known.join("L")}` : "");
  };
  return [element("div", "trend", line("whole", points), line("past", points.slice(0, now + 1)))];
}

function tile(reading: Reading): HTMLElement {
  const { name, owner, text, number, color } = reading.monitor;
  const isNumber = typeof number === "number";
  const value = element("div", isNumber || text.length < 14 ? "value" : "value long");
  value.textContent = isNumber ? numberText(number) : text;
  value.title = text;
  const made = element("div", "monitor", element("div", "name", ownedName(name, owner)), value, ...sparkline(reading));
  if (color) made.style.setProperty("--trend", color);
  made.classList.toggle("colored", Boolean(color));
  return made;
}

export class MonitorTiles {
  readonly element = element("div", "monitors");

  show(readings: Reading[]): void {
    this.element.replaceChildren(...readings.map(tile));
  }
}
