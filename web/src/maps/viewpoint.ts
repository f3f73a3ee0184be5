// The camera of a map, and the orbiting, panning and zooming that move it. Its space is GAML's with
// y turned round.
import { MathUtils, MOUSE, OrthographicCamera, PerspectiveCamera, TOUCH, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

import type { Scene, Triple } from "../data";

const MARGIN = 1.04;
const LENS = 35;
/** In 2D, z is the order of drawing, a unit to a layer. */
export const MOST_LAYERS = 64;

function mirrored([x, y, z]: Triple): Vector3 {
  return new Vector3(x, -y, z);
}

export class Viewpoint {
  readonly camera: PerspectiveCamera | OrthographicCamera;
  readonly controls: OrbitControls;
  /** Until the reader moves the camera, it frames the world anew at each size. */
  private moved = false;

  constructor(
    private readonly scene: Scene,
    private readonly threeD: boolean,
    private readonly isTilted: boolean,
    canvas: HTMLCanvasElement,
  ) {
    const inPerspective = threeD && !scene.orthographic;
    this.camera = inPerspective ? new PerspectiveCamera(scene.camera?.lens ?? LENS) : new OrthographicCamera();
    if (threeD) this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { enableRotate: threeD, zoomToCursor: true, enabled: !scene.locked });
    if (!threeD) Object.assign(this.controls, { mouseButtons: { LEFT: MOUSE.PAN, RIGHT: MOUSE.PAN } });
    if (!threeD) this.controls.touches.ONE = TOUCH.PAN;
    this.controls.addEventListener("start", () => (this.moved = true));
  }

  /** Makes the camera ready to draw a picture of this shape. */
  fit(aspect: number): void {
    const { camera, scene } = this;
    if (camera instanceof PerspectiveCamera) {
      camera.aspect = aspect;
    } else {
      const top = (MARGIN * Math.max(scene.height, scene.width / aspect)) / 2;
      Object.assign(camera, { top, bottom: -top, right: top * aspect, left: -top * aspect });
    }
    if (!this.moved) this.frame();
    const reach = camera.position.distanceTo(this.controls.target);
    const size = Math.max(scene.width, scene.height);
    Object.assign(
      camera,
      this.threeD ? { near: reach / 100, far: reach + 8 * size } : { near: 0, far: MOST_LAYERS + 1 },
    );
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }

  private frame(): void {
    const { camera, scene } = this;
    const { target } = this.controls;
    target.set(scene.width / 2, -scene.height / 2, 0);
    if (!this.threeD) {
      camera.position.copy(target).setZ(MOST_LAYERS);
    } else if (scene.camera) {
      target.copy(mirrored(scene.camera.target));
      camera.position.copy(mirrored(scene.camera.at));
      // Seen from straight above, north is up.
      camera.position.y -= 1e-5 * camera.position.distanceTo(target);
    } else {
      const direction = (this.isTilted ? new Vector3(0, -0.68, 0.73) : new Vector3(0, -1e-4, 1)).normalize();
      target.y -= this.isTilted ? 0.06 * scene.height : 0;
      camera.position.copy(target).addScaledVector(direction, this.distanceToSeeAll(direction));
    }
    camera.lookAt(target);
  }

  private distanceToSeeAll(direction: Vector3): number {
    const { camera, scene } = this;
    if (!(camera instanceof PerspectiveCamera)) return 2 * Math.max(scene.width, scene.height);
    const slope = Math.tan(MathUtils.degToRad(camera.fov / 2)) / MARGIN;
    const nearEdge = scene.height + this.controls.target.y;
    const halfExtent = Math.max(nearEdge * direction.z, scene.width / 2 / camera.aspect);
    return halfExtent / slope - nearEdge * direction.y;
  }
}
