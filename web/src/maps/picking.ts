// Finding the agent under the pointer. Everything here is measured in pixels of the map.
import { Line3, Matrix4, Plane, Ray, Triangle, Vector3 } from "three";

import type { Scene } from "../data";
import type { LayerView } from "./layer";
import type { Placed, Shape } from "./shapes";

/** A speck or a thin line can be missed by this much. */
const REACH = 6;

/** Where the pointer meets z = 0 in the space that `toPixels` starts from. */
export function groundPoint(pointer: Vector3, toPixels: Matrix4): Vector3 | null {
  const back = toPixels.clone().invert();
  const [near, far] = [-1, 1].map((z) => pointer.clone().setZ(z).applyMatrix4(back));
  return new Ray(near, far.sub(near).normalize()).intersectPlane(new Plane(new Vector3(0, 0, 1)), new Vector3());
}

function distanceToShape(pointer: Vector3, shape: Shape, toPixels: Matrix4): number {
  const corner = (points: number[], at: number): Vector3 =>
    new Vector3().fromArray(points, at).applyMatrix4(toPixels).setZ(0);
  let least = Infinity;
  for (let at = 0; at < shape.faces.length; at += 9) {
    const face = new Triangle(corner(shape.faces, at), corner(shape.faces, at + 3), corner(shape.faces, at + 6));
    if (face.containsPoint(pointer)) return 0;
    least = Math.min(least, face.a.distanceTo(pointer));
  }
  for (let at = 0; at < shape.edges.length; at += 6) {
    const edge = new Line3(corner(shape.edges, at), corner(shape.edges, at + 3));
    least = Math.min(least, edge.closestPointToPoint(pointer, true, new Vector3()).distanceTo(pointer) || 0);
  }
  return least;
}

function markAt(pointer: Vector3, placed: Placed, toPixels: Matrix4): number | undefined {
  const matrix = new Matrix4();
  const middle = new Vector3();
  const rim = new Vector3();
  let best: { mark: number; distance: number; depth: number } | undefined;
  for (let mark = 0; mark < placed.shape.length; mark++) {
    const shape = placed.shapes[placed.shape[mark]];
    matrix.fromArray(placed.matrices, 16 * mark).premultiply(toPixels);
    const depth = middle.set(0, 0, 0).applyMatrix4(matrix).z;
    const spans = [0, 1].map((axis) =>
      rim.set(0, 0, 0).setComponent(axis, shape.radius).applyMatrix4(matrix).distanceTo(middle),
    );
    if (placed.agent[mark] < 0 || depth > 1 || middle.setZ(0).distanceTo(pointer) > spans[0] + spans[1] + REACH)
      continue;
    const distance = distanceToShape(pointer, shape, matrix);
    const isBetter = !best || distance < best.distance || (distance === best.distance && depth <= best.depth);
    if (distance <= REACH && isBetter) best = { mark, distance, depth };
  }
  return best?.mark;
}

/** The number of the layer's agent under the pointer. A grid's agents are its cells, row by row. */
export function agentAt(pointer: Vector3, layer: LayerView, scene: Scene, toPixels: Matrix4): number | undefined {
  if (!layer.data?.selectable) return undefined;
  const mark = layer.placed && markAt(pointer, layer.placed, toPixels);
  if (mark !== undefined) return layer.placed?.agent[mark];
  const cells = layer.data.raster?.cells;
  const point = groundPoint(pointer, toPixels);
  if (!cells || !point) return undefined;
  const column = Math.floor((point.x / scene.width) * cells.width);
  const row = Math.floor((point.y / scene.height) * cells.height);
  return column >= 0 && column < cells.width && row >= 0 && row < cells.height ? row * cells.width + column : undefined;
}
