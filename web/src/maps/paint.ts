// Materials and textures.
import { DataTexture, DoubleSide, LinearFilter, LinearMipmapLinearFilter, LineBasicMaterial } from "three";
import { MeshBasicMaterial, MeshLambertMaterial, Texture } from "three";

import type { Blobs, Image } from "../data";

export interface Paint {
  opacity: number;
  lit: boolean;
  /** Layers that lie on the ground are painted over each other instead, where depths would flicker. */
  depthWrite: boolean;
}

export function surfaceMaterial(
  { opacity, lit, depthWrite }: Paint,
  map?: Texture,
): MeshBasicMaterial | MeshLambertMaterial {
  // Surfaces step back a little, so that their borders lie in front of them.
  const offset = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  const common = { ...offset, opacity, depthWrite, map: map ?? null, transparent: true, alphaTest: 0.004 };
  const sides = { side: DoubleSide, forceSinglePass: true };
  return lit
    ? new MeshLambertMaterial({ ...common, ...sides, flatShading: true })
    : new MeshBasicMaterial({ ...common, ...sides });
}

export function edgeMaterial({ opacity, depthWrite }: Paint): LineBasicMaterial {
  return new LineBasicMaterial({ opacity, depthWrite, transparent: true, alphaTest: 0.004 });
}

/** Its first row is at v = 0. Unless `smooth`, pixels keep their sharp edges. */
export async function textureOf(image: Image, blobs: Blobs, smooth: boolean): Promise<Texture> {
  const bytes = await blobs(image.bytes);
  const texture = image.encoded
    ? new Texture(await createImageBitmap(new Blob([bytes]), { premultiplyAlpha: "none" }))
    : new DataTexture(new Uint8Array(bytes), image.width, image.height);
  if (smooth) texture.magFilter = LinearFilter;
  texture.minFilter = LinearMipmapLinearFilter;
  texture.generateMipmaps = true;
  texture.flipY = false;
  texture.needsUpdate = true;
  return texture;
}
