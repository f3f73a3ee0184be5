// Marks as three.js objects: a shape with many copies is instanced, and the rest are merged.
import { Box3, BufferAttribute, BufferGeometry, InstancedBufferAttribute, InstancedBufferGeometry } from "three";
import { DoubleSide, LineSegments, Mesh, type Object3D, type Texture } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";

import { edgeMaterial, type Paint, surfaceMaterial } from "./paint";
import type { Placed, Shape } from "./shapes";

const FEWEST_TO_INSTANCE = 32;

type Part = "faces" | "edges";

/** Marks that one call can draw, all of the same shape if they are `instanced`. */
interface Batch {
  part: Part;
  sample: Shape;
  instanced: boolean;
  marks: number[];
}

function colorsOf(placed: Placed, part: Part, shape: Shape): Uint8Array {
  return part === "faces" || shape.isLine ? placed.fill : placed.border;
}

function batchesOf(placed: Placed, part: Part): Batch[] {
  const copies = new Uint32Array(placed.shapes.length);
  for (const shape of placed.shape) copies[shape]++;
  const batches = new Map<string, Batch>();
  const byShape = placed.shapes.map((sample, index) => {
    const instanced = copies[index] >= FEWEST_TO_INSTANCE && (part === "faces" || sample.lineWidth <= 1);
    const key = instanced ? `${index}` : part === "faces" ? `${sample.image} ${sample.lit}` : `${sample.lineWidth} px`;
    const batch = batches.get(key) ?? { part, sample, instanced, marks: [] };
    batches.set(key, batch);
    return batch;
  });
  placed.shape.forEach((index, mark) => {
    const shape = placed.shapes[index];
    if (shape[part].length && colorsOf(placed, part, shape)[4 * mark + 3]) byShape[index].marks.push(mark);
  });
  return [...batches.values()].filter((batch) => batch.marks.length);
}

/** An image covers a shape's bounds; on a wall, it runs from the top down. */
function imageCoordinates({ faces }: Shape): number[] {
  const { min, max } = new Box3().setFromArray(faces);
  const share = (at: number, axis: "x" | "y" | "z"): number =>
    (faces[at + "xyz".indexOf(axis)] - min[axis]) / (max[axis] - min[axis] || 1);
  const coordinates = [];
  for (let at = 0; at < faces.length; at += 3) {
    const first = at - (at % 9);
    const spread = (axis: "x" | "y" | "z"): number =>
      Math.max(...[3, 6].map((corner) => Math.abs(share(first + corner, axis) - share(first, axis))));
    if (spread("z") < 0.99) coordinates.push(share(at, "x"), share(at, "y"));
    else coordinates.push(share(at, spread("x") > spread("y") ? "x" : "y"), 1 - share(at, "z"));
  }
  return coordinates;
}

function instancedGeometry(placed: Placed, { part, sample, marks }: Batch): BufferGeometry {
  const source = new Uint32Array(colorsOf(placed, part, sample).buffer);
  const colors = new Uint32Array(marks.length).map((_, index) => source[marks[index]]);
  let matrices = placed.matrices;
  if (marks.length < placed.shape.length) {
    matrices = new Float32Array(16 * marks.length).map((_, at) => placed.matrices[16 * marks[at >> 4] + (at & 15)]);
  }
  const geometry = new InstancedBufferGeometry();
  geometry.instanceCount = marks.length;
  geometry.setAttribute("position", new BufferAttribute(new Float32Array(sample[part]), 3));
  geometry.setAttribute("instanceMatrix", new InstancedBufferAttribute(matrices, 16));
  geometry.setAttribute("color", new InstancedBufferAttribute(new Uint8Array(colors.buffer), 4, true));
  return geometry;
}

function mergedGeometry(placed: Placed, { part, marks }: Batch): BufferGeometry {
  const length = marks.reduce((sum, mark) => sum + placed.shapes[placed.shape[mark]][part].length, 0);
  const positions = new Float32Array(length);
  const colors = new Uint32Array(length / 3);
  let to = 0;
  for (const mark of marks) {
    const shape = placed.shapes[placed.shape[mark]];
    const points = shape[part];
    const m = placed.matrices.subarray(16 * mark, 16 * mark + 16);
    colors.fill(new Uint32Array(colorsOf(placed, part, shape).buffer)[mark], to / 3, (to + points.length) / 3);
    for (let at = 0; at < points.length; at += 3) {
      for (let row = 0; row < 3; row++) {
        positions[to++] = m[row] * points[at] + m[row + 4] * points[at + 1] + m[row + 8] * points[at + 2] + m[row + 12];
      }
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("color", new BufferAttribute(new Uint8Array(colors.buffer), 4, true));
}

/** WebGL's own lines are one pixel wide. */
function wideLines(merged: BufferGeometry, linewidth: number, { opacity, depthWrite }: Paint): Object3D {
  const rgba = merged.getAttribute("color").array;
  const rgb = new Float32Array((3 * rgba.length) / 4).map((_, at) => rgba[at + Math.floor(at / 3)] / 255);
  const geometry = new LineSegmentsGeometry().setPositions(merged.getAttribute("position").array as Float32Array);
  const material = new LineMaterial({ linewidth, opacity, depthWrite, vertexColors: true, transparent: true });
  // The map is mirrored, which would turn these ribbons away from the camera.
  material.side = DoubleSide;
  return new LineSegments2(geometry.setColors(rgb), material);
}

function objectOf(placed: Placed, batch: Batch, paint: Paint, images: Texture[]): Object3D {
  const { part, sample, instanced, marks } = batch;
  const geometry = instanced ? instancedGeometry(placed, batch) : mergedGeometry(placed, batch);
  if (part === "edges" && sample.lineWidth > 1) return wideLines(geometry, sample.lineWidth, paint);
  if (part === "faces" && sample.image >= 0) {
    const shapes = instanced ? [sample] : marks.map((mark) => placed.shapes[placed.shape[mark]]);
    geometry.setAttribute("uv", new BufferAttribute(new Float32Array(shapes.flatMap(imageCoordinates)), 2));
  }
  const lit = paint.lit && sample.lit;
  const material = part === "faces" ? surfaceMaterial({ ...paint, lit }, images[sample.image]) : edgeMaterial(paint);
  material.vertexColors = true;
  // three.js instances meshes only, but its shaders do the same for lines when told to.
  if (instanced) material.defines = { USE_INSTANCING: "" };
  return part === "faces" ? new Mesh(geometry, material) : new LineSegments(geometry, material);
}

export function markObjects(placed: Placed, paint: Paint, images: Texture[]): Object3D[] {
  const batches = [...batchesOf(placed, "faces"), ...batchesOf(placed, "edges")];
  return batches.map((batch) => objectOf(placed, batch, paint, images));
}
