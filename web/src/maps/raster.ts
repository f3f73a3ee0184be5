// Grids and fields as three.js objects: one texture, on the ground or draped over heights.
import { BufferAttribute, BufferGeometry, LineSegments, Mesh, type Object3D, type Texture } from "three";

import type { Raster, Scene } from "../data";
import { edgeMaterial, type Paint, surfaceMaterial } from "./paint";

/** A line of vertices: where it lies, from 0 to 1, and the cell whose height and colour it has. */
interface Stop {
  share: number;
  cell: number;
}

function stopsAlong(cells: number, raster: Raster, hasHeights: boolean): Stop[] {
  const each = Array.from({ length: cells }, (_, cell) => cell);
  if (!hasHeights) return Array.from({ length: cells + 1 }, (_, cell) => ({ share: cell / cells, cell: 0 }));
  if (raster.triangulated) return each.map((cell) => ({ share: cell / Math.max(cells - 1, 1), cell }));
  return each.flatMap((cell) => [cell, cell + 1].map((edge) => ({ share: edge / cells, cell })));
}

function ends(stops: Stop[]): Stop[] {
  return [stops[0], stops[stops.length - 1]];
}

function lattice(raster: Raster, scene: Scene, columns: Stop[], rows: Stop[], heights?: Float32Array): BufferGeometry {
  const { width, height } = raster.cells;
  const positions = new Float32Array(3 * columns.length * rows.length);
  const uvs = new Float32Array(2 * columns.length * rows.length);
  let at = 0;
  for (const row of rows) {
    for (const column of columns) {
      const z = heights?.[row.cell * width + column.cell] ?? 0;
      const byCell = heights && !raster.texture;
      positions.set([column.share * scene.width, row.share * scene.height, z], 3 * at);
      uvs.set(byCell ? [(column.cell + 0.5) / width, (row.cell + 0.5) / height] : [column.share, row.share], 2 * at++);
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("uv", new BufferAttribute(uvs, 2));
}

/** `step` is the distance in vertices from a line to the next one that is drawn. */
function strands(count: number, length: number, step: number, stride: number): number[] {
  const indices = [];
  for (let line = 0; line < count; line++) {
    for (let at = 1; at < length; at++) indices.push(line * step + (at - 1) * stride, line * step + at * stride);
  }
  return indices;
}

function quads(columns: number, rows: number): number[] {
  const indices = [];
  for (let row = 1; row < rows; row++) {
    for (let at = row * columns + 1; at < (row + 1) * columns; at++) {
      indices.push(at - columns - 1, at - columns, at, at - columns - 1, at, at - 1);
    }
  }
  return indices;
}

export function rasterObjects(
  raster: Raster,
  scene: Scene,
  paint: Paint,
  map: Texture,
  heights?: Float32Array,
): Object3D[] {
  const columns = stopsAlong(raster.cells.width, raster, Boolean(heights));
  const rows = stopsAlong(raster.cells.height, raster, Boolean(heights));
  const objects: Object3D[] = [];
  if (raster.filled) {
    const [across, down] = heights ? [columns, rows] : [ends(columns), ends(rows)];
    const surface = lattice(raster, scene, across, down, heights).setIndex(quads(across.length, down.length));
    objects.push(new Mesh(surface, surfaceMaterial(paint, map)));
  }
  if (raster.lines) {
    const material = edgeMaterial(paint);
    material.color.set(raster.lines.slice(0, 7));
    // Lines around hundreds of cells would hide them.
    material.opacity *= (parseInt(raster.lines.slice(7), 16) / 255) * Math.min(1, 40 / raster.cells.width);
    const [across, down] = [columns.length, rows.length];
    const indices = [...strands(down, across, across, 1), ...strands(across, down, 1, across)];
    objects.push(new LineSegments(lattice(raster, scene, columns, rows, heights).setIndex(indices), material));
  }
  return objects;
}
