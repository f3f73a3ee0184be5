// A layer's shapes as triangles and edges, and the marks that place copies of them.
import { IcosahedronGeometry, ShapeUtils, Vector2, Vector3 } from "three";

import type { Blobs, Marks } from "../data";

// These follow Form and Shape in src/output/data/scene.h.
const [LINE, , PEAK, SPHERE, TUBE] = [0, 1, 2, 3, 4];
const WORDS_IN_SHAPE = 7;
const TUBE_SIDES = 10;

export interface Shape {
  /** Three coordinates for each corner of each triangle. */
  faces: number[];
  /** The same for the two ends of each edge. */
  edges: number[];
  /** A bare line is drawn in its mark's fill; other edges are a border. */
  isLine: boolean;
  isFlat: boolean;
  radius: number;
  image: number;
  lineWidth: number;
  lit: boolean;
}

export interface Placed {
  shapes: Shape[];
  shape: Uint32Array;
  /** A matrix for each mark, by column. */
  matrices: Float32Array;
  fill: Uint8Array;
  border: Uint8Array;
  agent: Int32Array;
  /** Whether anything rises above the ground. */
  hasHeight: boolean;
}

function add(list: number[], ...points: Vector3[]): void {
  for (const { x, y, z } of points) list.push(x, y, z);
}

function raised(point: Vector3, height: number): Vector3 {
  return new Vector3(point.x, point.y, point.z + height);
}

function sides(ring: Vector3[], closed: boolean): [Vector3, Vector3][] {
  return ring.slice(closed ? 0 : 1).map((point, index) => [ring.at(closed ? index - 1 : index) ?? point, point]);
}

/** Triangulates in the plane in which the outline is widest, as it may stand upright. */
function triangles(rings: Vector3[][]): Vector3[] {
  const normal = new Vector3();
  for (const [from, to] of sides(rings[0], true)) normal.add(from.clone().cross(to));
  const [nx, ny, nz] = normal.toArray().map(Math.abs);
  const flatten = ({ x, y, z }: Vector3): Vector2 =>
    nz >= nx && nz >= ny ? new Vector2(x, y) : new Vector2(nx > ny ? y : x, z);
  const [outline, ...holes] = rings.map((ring) => ring.map(flatten));
  const corners = ShapeUtils.triangulateShape(outline, holes).flat();
  // That call drops a last point that repeats the first, and numbers the rest accordingly.
  const points = [outline, ...holes].flatMap((kept, index) => rings[index].slice(0, kept.length));
  return corners.map((corner) => points[corner]);
}

function addTube(faces: number[], from: Vector3, to: Vector3, radius: number): void {
  const axis = to.clone().sub(from).normalize();
  const spoke = new Vector3(0, Math.abs(axis.z) > 0.9 ? 1 : 0, 1).cross(axis).setLength(radius);
  for (let side = 0; side < TUBE_SIDES; side++) {
    const [a, b] = [side, side + 1].map((turn) =>
      spoke.clone().applyAxisAngle(axis, (2 * Math.PI * turn) / TUBE_SIDES),
    );
    const corners = [a.clone().add(from), b.clone().add(from), b.add(to), a.add(to)];
    add(faces, ...[0, 1, 2, 0, 2, 3].map((corner) => corners[corner]));
  }
}

function surfaces(form: number, rings: Vector3[][], depth: number): Pick<Shape, "faces" | "edges"> {
  const faces: number[] = [];
  const edges: number[] = [];
  const closed = form !== LINE && form !== TUBE;
  if (closed) {
    for (const corner of triangles(rings)) add(faces, form === PEAK ? corner : raised(corner, depth));
  }
  for (const [from, to] of rings.flatMap((ring) => sides(ring, closed))) {
    if (form === TUBE && depth) {
      addTube(faces, from, to, depth);
      continue;
    }
    add(edges, from, to);
    if (!depth) continue;
    if (form === PEAK) {
      const middle = rings[0].reduce((sum, point) => sum.add(point), new Vector3()).divideScalar(rings[0].length);
      add(faces, from, to, raised(middle, depth));
      add(edges, from, raised(middle, depth));
    } else {
      add(faces, from, to, raised(to, depth), from, raised(to, depth), raised(from, depth));
      add(edges, raised(from, depth), raised(to, depth), to, raised(to, depth));
    }
  }
  return { faces, edges };
}

function sphere(copies: number): Pick<Shape, "faces" | "edges"> {
  const ball = new IcosahedronGeometry(1, copies > 20000 ? 0 : copies > 300 ? 2 : 7).translate(0, 0, 1);
  return { faces: [...ball.getAttribute("position").array], edges: [] };
}

/** A crowd is made of specks, on which the corners of a circle are wasted. */
function coarse(ring: Vector3[], copies: number): Vector3[] {
  const isRound = ring.length >= 24 && ring.every((point) => Math.abs(point.length() - 1) < 0.02);
  return copies > 20000 && isRound ? ring.filter((_, index) => index % 4 === 0) : ring;
}

async function readShapes(marks: Marks, blobs: Blobs, threeD: boolean, uses: Uint32Array): Promise<Shape[]> {
  const vertices = new Float32Array(await blobs(marks.vertices));
  const ringEnds = new Uint32Array(await blobs(marks.ringEnds));
  const words = new Int32Array(await blobs(marks.shapes));
  const floats = new Float32Array(words.buffer);
  const copies = new Uint32Array(words.length / WORDS_IN_SHAPE);
  for (const shape of uses) copies[shape]++;
  const ring = (index: number): Vector3[] => {
    const begin = ringEnds[index - 1] ?? 0;
    return Array.from({ length: ringEnds[index] - begin }, (_, at) =>
      new Vector3().fromArray(vertices, 3 * (begin + at)),
    );
  };
  return Array.from(copies, (count, index) => {
    const start = index * WORDS_IN_SHAPE;
    const [form, firstRing, ringCount, image, , , lit] = words.subarray(start);
    const depth = threeD ? floats[start + 4] : 0;
    const rings = Array.from({ length: ringCount }, (_, at) => coarse(ring(firstRing + at), count));
    const { faces, edges } = threeD && form === SPHERE ? sphere(count) : surfaces(form, rings, depth);
    const all = [...faces, ...edges];
    const radius = Math.sqrt(3) * all.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const isFlat = all.every((value, at) => at % 3 !== 2 || value === 0);
    return { faces, edges, isLine: !faces.length, isFlat, radius, image, lineWidth: floats[start + 5], lit: lit > 0 };
  });
}

/** In 2D, z carries the order of drawing instead, from 0 to 1. */
function matricesOf(
  at: Float32Array,
  scale: Float32Array,
  turn: Float32Array | undefined,
  threeD: boolean,
): Float32Array {
  const matrices = new Float32Array(16 * scale.length);
  for (let mark = 0, to = 0; mark < scale.length; mark++, to += 16) {
    const size = scale[mark];
    const rise = threeD ? size : 0;
    const x = turn ? turn[4 * mark] : 0;
    const y = turn ? turn[4 * mark + 1] : 0;
    const z = turn ? turn[4 * mark + 2] : 0;
    const w = turn ? turn[4 * mark + 3] : 1;
    matrices[to] = size * (1 - 2 * (y * y + z * z));
    matrices[to + 1] = size * 2 * (x * y + w * z);
    matrices[to + 2] = rise * 2 * (x * z - w * y);
    matrices[to + 4] = size * 2 * (x * y - w * z);
    matrices[to + 5] = size * (1 - 2 * (x * x + z * z));
    matrices[to + 6] = rise * 2 * (y * z + w * x);
    matrices[to + 8] = size * 2 * (x * z + w * y);
    matrices[to + 9] = size * 2 * (y * z - w * x);
    matrices[to + 10] = rise * (1 - 2 * (x * x + y * y));
    matrices[to + 12] = at[3 * mark];
    matrices[to + 13] = at[3 * mark + 1];
    matrices[to + 14] = threeD ? at[3 * mark + 2] : (mark + 1) / (scale.length + 1);
    matrices[to + 15] = 1;
  }
  return matrices;
}

/** Keeps the shapes that it last triangulated, as marks change far more often than shapes. */
export class MarkReader {
  private key = "";
  private shapes: Shape[] = [];

  async read(marks: Marks, blobs: Blobs, threeD: boolean): Promise<Placed> {
    const shape = new Uint32Array(await blobs(marks.shape));
    const key = [marks.vertices, marks.ringEnds, marks.shapes, threeD, Math.round(Math.log2(shape.length))].join();
    if (key !== this.key) this.shapes = await readShapes(marks, blobs, threeD, shape);
    this.key = key;
    const at = new Float32Array(await blobs(marks.at));
    const turn = marks.turn ? new Float32Array(await blobs(marks.turn)) : undefined;
    const isTilted = turn?.some((value, index) => index % 4 < 2 && value !== 0) ?? false;
    const isLifted = at.some((value, index) => index % 3 === 2 && value !== 0);
    return {
      shapes: this.shapes,
      shape,
      matrices: matricesOf(at, new Float32Array(await blobs(marks.scale)), turn, threeD),
      fill: new Uint8Array(await blobs(marks.fill)),
      border: new Uint8Array(await blobs(marks.border)),
      agent: new Int32Array(await blobs(marks.agent)),
      hasHeight: threeD && (isTilted || isLifted || this.shapes.some(({ isFlat }) => !isFlat)),
    };
  }
}
