// One layer of a map on the page. It is built again only when its data has changed.
import { Group, MathUtils, Matrix4, type Mesh, type Material, type Object3D, type Texture } from "three";

import { type Blobs, type Image, type Label, type Layer, readJson, type Scene } from "../data";
import { markObjects } from "./marks";
import { textureOf } from "./paint";
import { rasterObjects } from "./raster";
import { MarkReader, type Placed } from "./shapes";

export class LayerView {
  readonly group = new Group();
  data?: Layer;
  placed?: Placed;
  labels: Label[] = [];
  hasHeight = false;

  private readonly reader = new MarkReader();
  private key = "";
  private textures = new Map<string, Texture>();
  private spent: { dispose(): void }[] = [];

  async update(layer: Layer, order: number, scene: Scene, blobs: Blobs, mapIsThreeD: boolean): Promise<void> {
    const threeD = mapIsThreeD && !layer.onScreen;
    const lit = threeD && scene.lights.length > 0;
    const key = JSON.stringify([layer, order, threeD, lit, scene.width, scene.height]);
    if (key === this.key) return;

    const used = new Map<string, Texture>();
    const texture = async (image: Image, smooth: boolean): Promise<Texture> => {
      const name = `${image.bytes} ${smooth}`;
      const made = used.get(name) ?? this.textures.get(name) ?? (await textureOf(image, blobs, smooth));
      used.set(name, made);
      return made;
    };
    const { raster, marks } = layer;
    const placed = marks && (await this.reader.read(marks, blobs, threeD));
    const heights = threeD && raster?.heights ? new Float32Array(await blobs(raster.heights)) : undefined;
    const hasHeight = Boolean(heights ?? placed?.hasHeight) || (threeD && layer.offset[2] !== 0);
    const paint = { opacity: layer.opacity, lit, depthWrite: hasHeight || !threeD };
    const objects: Object3D[] = [];
    if (raster) {
      const map = await texture(raster.texture ?? raster.cells, Boolean(raster.texture) || raster.triangulated);
      objects.push(...rasterObjects(raster, scene, paint, map, heights));
    }
    if (marks && placed) {
      const images = [];
      for (const image of marks.images) images.push(await texture(image, true));
      objects.push(...markObjects(placed, paint, images));
    }
    const labels = layer.labels ? await readJson<Label[]>(blobs, layer.labels) : [];

    this.replace(objects, used, order);
    this.place(layer, scene, threeD ? layer.offset[2] : order, threeD);
    Object.assign(this, { key, data: layer, placed, labels, hasHeight });
  }

  /** Called after drawing: a shader that no material uses for a moment would be compiled again. */
  releaseSpent(): void {
    for (const thing of this.spent.splice(0)) thing.dispose();
  }

  dispose(): void {
    this.replace([], new Map(), 0);
    this.releaseSpent();
    this.group.removeFromParent();
  }

  private replace(objects: Object3D[], textures: Map<string, Texture>, order: number): void {
    for (const { geometry, material } of this.group.children as Mesh[]) this.spent.push(geometry, material as Material);
    for (const [name, texture] of this.textures) {
      if (!textures.has(name)) this.spent.push(texture);
    }
    this.textures = textures;
    this.group.clear();
    this.group.renderOrder = order;
    objects.forEach((object, renderOrder) =>
      this.group.add(Object.assign(object, { renderOrder, frustumCulled: false })),
    );
  }

  private place({ offset, scale, degrees }: Layer, { width, height }: Scene, z: number, threeD: boolean): void {
    this.group.matrixAutoUpdate = false;
    this.group.matrixWorldNeedsUpdate = true;
    this.group.matrix
      .makeTranslation(offset[0], offset[1], z)
      .multiply(new Matrix4().makeScale(scale[0], scale[1], threeD ? scale[2] : 1))
      .multiply(new Matrix4().makeTranslation(width / 2, height / 2, 0))
      .multiply(new Matrix4().makeRotationZ(MathUtils.degToRad(degrees)))
      .multiply(new Matrix4().makeTranslation(-width / 2, -height / 2, 0));
  }
}
