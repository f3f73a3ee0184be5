// What the program hands the page. src/output/page/packing.cpp writes it.

/** null is a gap: JSON has no NaN. */
export type Numbers = (number | null)[];
export type Triple = [number, number, number];
export type BlobName = string;
export type Blobs = (name: BlobName) => Promise<ArrayBuffer>;

export interface Axis {
  label: string;
  categories: string[];
  /** A number on the axis is shown as the nearest of these. */
  names?: [number, string][];
  min?: number;
  max?: number;
  tickUnit?: number;
  logarithmic: boolean;
  tickValues: boolean;
  gridLines: boolean;
}

export type Marker = "none" | "circle" | "square" | "diamond" | "up" | "down" | "left" | "right" | "wide" | "tall";

export interface Series {
  name: string;
  style: "line" | "spline" | "step" | "area" | "dots" | "bar" | "box";
  color: string;
  x?: Numbers;
  y: Numbers;
  bandLow?: Numbers;
  bandHigh?: Numbers;
  yLow?: Numbers;
  yHigh?: Numbers;
  xLow?: Numbers;
  xHigh?: Numbers;
  sizes?: Numbers;
  colors?: string[];
  /** Minimum, the three quartiles, maximum and mean. */
  boxes?: number[][];
  marker: Marker;
  hollow: boolean;
  dashed: boolean;
  thickness: number;
  secondAxis: boolean;
}

export interface Chart {
  kind: "plot" | "pie" | "radar" | "heatmap";
  title: string;
  x: Axis;
  y: Axis;
  y2: Axis;
  series: Series[];
  cells: Numbers[];
  ramp: string[];
  stacked: boolean;
  horizontal: boolean;
  ring: boolean;
  exploded: boolean;
  legend: boolean;
  isHistory: boolean;
  barGap: number;
  background: string;
  ink: string;
  axisColor: string;
  gridColor: string;
}

export interface Image {
  width: number;
  height: number;
  /** A file's bytes, not RGBA. */
  encoded: boolean;
  bytes: BlobName;
}

export interface Raster {
  cells: Image;
  heights?: BlobName;
  texture?: Image;
  lines?: string;
  filled: boolean;
  triangulated: boolean;
}

export interface Marks {
  vertices: BlobName;
  ringEnds: BlobName;
  shapes: BlobName;
  shape: BlobName;
  at: BlobName;
  scale: BlobName;
  turn?: BlobName;
  fill: BlobName;
  border: BlobName;
  agent: BlobName;
  images: Image[];
}

export interface Label {
  text: string;
  at: Triple;
  color: string;
  font: string;
  size: number;
  bold: boolean;
  italic: boolean;
  anchor: [number, number];
  degrees: number;
}

export interface Layer {
  name: string;
  onScreen: boolean;
  selectable: boolean;
  opacity: number;
  offset: Triple;
  scale: Triple;
  degrees: number;
  raster?: Raster;
  marks?: Marks;
  labels?: BlobName;
}

export interface Light {
  kind: "ambient" | "direction" | "point" | "spot";
  color: string;
  at: Triple;
  direction: Triple;
  degrees: number;
}

export interface Scene {
  width: number;
  height: number;
  background: string;
  threeD: boolean;
  orthographic: boolean;
  axes: boolean;
  camera?: { at: Triple; target: Triple; lens: number };
  locked: boolean;
  turn: [number, number, number, number];
  pivot: Triple;
  events: string[];
  lights: Light[];
  layers: Layer[];
}

/** The name, x and y of the last point of each series. */
export type Cursor = [string, number | null, number | null][];

export interface Display {
  /** Which of several simulations it is of. */
  owner?: string;
  name: string;
  scene?: Scene;
  /** In a replay, all but the last state of a history are given as cursors. */
  charts: (BlobName | Cursor)[];
}

export interface Monitor {
  owner?: string;
  name: string;
  text: string;
  number?: number | null;
  color?: string;
}

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

export interface Block {
  chart?: Chart;
  table?: Table;
  markup?: { title: string; html: string };
}

export interface Report {
  title: string;
  subtitle: string;
  problem: string;
  facts: [string, string][];
  sections: { heading: string; text: string; blocks: Block[] }[];
}

export interface Moment {
  cycle: number;
  display?: Display;
  monitors?: Monitor[];
}

export interface Replay {
  tracks: { owner: string; moments: Moment[] }[];
  /** Deflated, then in base 64. */
  blobs: Record<BlobName, string>;
}

export interface Live {
  title: string;
  model: string;
  experiment: string;
}

export type PageData = { report: Report; replay: Replay | null } | { live: Live };

export interface MapListener {
  /** An agent was clicked: its layer's number, and its own in that layer. */
  picked(layer: number, agent: number): void;
  /** Something happened that the scene lists among its events. */
  happened(event: string, at: Triple): void;
}

export interface MapView {
  readonly element: HTMLElement;
  readonly tools: HTMLElement;
  show(scene: Scene, blobs: Blobs): Promise<void>;
  dispose(): void;
}

declare global {
  /** Set by the maps' bundle, which only pages with maps carry. */
  var createMapView: (name: string, listener?: MapListener) => MapView;
}

export async function readJson<T>(blobs: Blobs, name: BlobName): Promise<T> {
  return JSON.parse(new TextDecoder().decode(await blobs(name))) as T;
}
