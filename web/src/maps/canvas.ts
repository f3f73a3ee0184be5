// A map on the page. Browsers allow only a few WebGL contexts, so one renderer draws every map, and
// each copies its picture to a canvas of its own and writes its labels there.
import { AmbientLight, AxesHelper, ColorManagement, DirectionalLight, Group, LinearSRGBColorSpace } from "three";
import { MathUtils, Matrix4, type Object3D, OrthographicCamera, PointLight, Scene as Stage } from "three";
import { SpotLight, Vector3, WebGLRenderer } from "three";

import type { Blobs, Label, Light, MapListener, MapView, Scene } from "../data";
import { element } from "../dom";
import { LayerView } from "./layer";
import { agentAt, groundPoint } from "./picking";
import { MOST_LAYERS, Viewpoint } from "./viewpoint";

// Colours pass through as the model gives them.
ColorManagement.enabled = false;

const LONGEST_CLICK = 4;
const FORESHORTENING = 1.5;
/** Scene::kPixels: the size of the world for which texts are given. */
const WORLD_PIXELS = 720;
const KEYS: Record<string, string> = {
  ArrowUp: "arrow_up",
  ArrowDown: "arrow_down",
  ArrowLeft: "arrow_left",
  ArrowRight: "arrow_right",
  PageUp: "page_up",
  PageDown: "page_down",
  Escape: "escape",
  Enter: "enter",
  Tab: "tab",
};

let sharedRenderer: WebGLRenderer | null | undefined;

function renderer(): WebGLRenderer | null {
  if (sharedRenderer !== undefined) return sharedRenderer;
  const canvas = element("canvas");
  const context = canvas.getContext("webgl2", { antialias: true, alpha: false });
  sharedRenderer = context && new WebGLRenderer({ canvas, context });
  if (sharedRenderer) Object.assign(sharedRenderer, { outputColorSpace: LinearSRGBColorSpace, autoClear: false });
  return sharedRenderer;
}

function lamp({ kind, color, at, direction, degrees }: Light): Object3D[] {
  // three.js divides light by pi, and a white lamp should give a surface its full colour.
  const strength = [color.slice(0, 7), Math.PI] as const;
  if (kind === "ambient") return [new AmbientLight(...strength)];
  const point = kind === "point" ? new PointLight(...strength, 0, 0) : undefined;
  point?.position.set(...at);
  if (point) return [point];
  const beam =
    kind === "spot"
      ? new SpotLight(...strength, 0, MathUtils.degToRad(Math.min(degrees, 90)), 0.1, 0)
      : new DirectionalLight(...strength);
  beam.position.set(...at);
  beam.target.position.set(...direction).add(beam.position);
  return [beam, beam.target];
}

function write(context: CanvasRenderingContext2D, label: Label, at: Vector3, zoom: number): void {
  const family = `${JSON.stringify(label.font || "system-ui")}, system-ui, sans-serif`;
  const lines = label.text.split("\n");
  context.save();
  context.font = `${label.italic ? "italic" : ""} ${label.bold ? "bold" : ""} ${label.size}px ${family}`;
  context.fillStyle = label.color;
  context.translate(at.x, at.y);
  context.scale(zoom, zoom);
  context.rotate(MathUtils.degToRad(label.degrees));
  lines.forEach((line, index) => {
    const left = -label.anchor[0] * context.measureText(line).width;
    context.fillText(line, left, label.size * (0.72 * label.anchor[1] + 1.2 * index));
  });
  context.restore();
}

export class MapCanvas implements MapView {
  private readonly canvas = element("canvas");
  private readonly flatButton = this.toolButton("2D", () => this.choose(false));
  private readonly solidButton = this.toolButton("3D", () => this.choose(true));
  readonly element = element("div", "view", this.canvas);
  readonly tools = element(
    "div",
    "tools",
    element("div", "switch", this.flatButton, this.solidButton),
    this.toolButton("Reset view", () => this.choose(this.chosenThreeD)),
  );

  private readonly stage = new Stage();
  private readonly overlays = new Stage();
  private readonly world = new Group();
  private readonly fixtures = new Group();
  private readonly axes = new AxesHelper();
  private readonly layers: LayerView[] = [];
  private readonly sizeWatcher = new ResizeObserver(() => this.draw());
  private viewpoint?: Viewpoint;
  private viewpointKey = "";
  private chosenThreeD?: boolean;
  private shown?: { scene: Scene; blobs: Blobs };
  private building = Promise.resolve();
  private drawRequested = false;

  constructor(
    name: string,
    private readonly listener?: MapListener,
  ) {
    Object.assign(this.canvas, { tabIndex: 0, role: "img", ariaLabel: `Map: ${name}` });
    this.stage.scale.y = -1;
    this.stage.add(this.world, this.fixtures);
    this.sizeWatcher.observe(this.element);
    this.listen();
    if (!renderer()) this.element.replaceChildren(element("p", "note", "Maps need WebGL 2, which this browser lacks."));
  }

  show(scene: Scene, blobs: Blobs): Promise<void> {
    this.building = this.building.then(() => this.build(scene, blobs));
    return this.building;
  }

  dispose(): void {
    this.sizeWatcher.disconnect();
    this.viewpoint?.controls.dispose();
    for (const layer of this.layers) layer.dispose();
  }

  private toolButton(label: string, act: () => void): HTMLButtonElement {
    return Object.assign(element("button", "", label), { onclick: act });
  }

  private choose(threeD?: boolean): void {
    this.chosenThreeD = threeD;
    this.viewpointKey = "";
    if (this.shown) void this.show(this.shown.scene, this.shown.blobs);
  }

  private async build(scene: Scene, blobs: Blobs): Promise<void> {
    const threeD = this.chosenThreeD ?? scene.threeD;
    for (const gone of this.layers.splice(scene.layers.length)) gone.dispose();
    for (const [order, layer] of scene.layers.entries()) {
      const view = (this.layers[order] ??= new LayerView());
      await view.update(layer, Math.min(order, MOST_LAYERS - 2), scene, blobs, threeD);
      (layer.onScreen ? this.overlays : this.world).add(view.group);
    }
    this.shown = { scene, blobs };
    this.flatButton.ariaPressed = String(!threeD);
    this.solidButton.ariaPressed = String(threeD);
    const shape = (scene.width / scene.height) * (scene.threeD ? FORESHORTENING : 1);
    this.element.style.setProperty("--shape", String(MathUtils.clamp(shape, 1.1, 2)));
    this.furnish(scene, threeD);
    this.aim(scene, threeD);
    this.draw();
  }

  private furnish(scene: Scene, threeD: boolean): void {
    const pivot = new Vector3(...scene.pivot);
    this.world.quaternion.fromArray(threeD ? scene.turn : [0, 0, 0, 1]);
    this.world.position.copy(pivot).sub(pivot.applyQuaternion(this.world.quaternion));
    this.fixtures.clear();
    for (const part of scene.lights.flatMap(lamp)) this.fixtures.add(part);
    this.axes.scale.setScalar(Math.max(scene.width, scene.height) / 10);
    if (threeD && scene.axes) this.fixtures.add(this.axes);
  }

  private aim(scene: Scene, threeD: boolean): void {
    const key = JSON.stringify([threeD, scene.width, scene.height, threeD && scene.camera]);
    if (key === this.viewpointKey) return;
    this.viewpointKey = key;
    this.viewpoint?.controls.dispose();
    const isTilted = this.chosenThreeD === true || this.layers.some((layer) => layer.hasHeight);
    this.viewpoint = new Viewpoint(scene, threeD, isTilted, this.canvas);
    this.viewpoint.controls.addEventListener("change", () => this.drawSoon());
    this.shareGestures();
  }

  /** The wheel and a swipe scroll the page until the map has been clicked. */
  private shareGestures(): void {
    const focused = document.activeElement === this.canvas;
    if (this.viewpoint) this.viewpoint.controls.enableZoom = focused;
    this.canvas.style.touchAction = focused ? "none" : "pan-y";
  }

  private drawSoon(): void {
    if (!this.drawRequested) requestAnimationFrame(() => this.draw());
    this.drawRequested = true;
  }

  private draw(): void {
    this.drawRequested = false;
    const { clientWidth: width, clientHeight: height } = this.element;
    const gl = renderer();
    const context = this.canvas.getContext("2d");
    if (!gl || !context || !this.shown || !this.viewpoint || !width || !height) return;
    const ratio = Math.min(devicePixelRatio, 2);
    const [across, down] = [Math.floor(width * ratio), Math.floor(height * ratio)];
    if (gl.domElement.width !== across || gl.domElement.height !== down) gl.setDrawingBufferSize(width, height, ratio);
    this.viewpoint.fit(width / height);
    gl.setClearColor(this.shown.scene.background.slice(0, 7));
    gl.clear();
    gl.render(this.stage, this.viewpoint.camera);
    gl.clearDepth();
    gl.render(this.overlays, new OrthographicCamera(0, width, 0, height, -MOST_LAYERS, 1));

    if (this.canvas.width !== across || this.canvas.height !== down)
      Object.assign(this.canvas, { width: across, height: down });
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.globalAlpha = 1;
    context.drawImage(gl.domElement, 0, 0, width, height);
    for (const layer of this.layers) {
      layer.releaseSpent();
      this.writeLabels(context, layer, this.shown.scene);
    }
  }

  private writeLabels(context: CanvasRenderingContext2D, layer: LayerView, { width, height }: Scene): void {
    const toPixels = this.toPixels(layer.group);
    const isFlat = layer.data?.onScreen || this.flatButton.ariaPressed === "true";
    context.globalAlpha = layer.data?.opacity ?? 1;
    // Texts grow with the map, within what stays legible.
    const worldToPixels = this.toPixels(this.world);
    const [left, right] = [-0.05, 0.05].map((aside) =>
      new Vector3(width / 2 + aside * Math.max(width, height), height / 2, 0).applyMatrix4(worldToPixels),
    );
    const zoom = layer.data?.onScreen ? 1 : MathUtils.clamp((10 * left.distanceTo(right)) / WORLD_PIXELS, 0.6, 4);
    for (const label of layer.labels) {
      const at = new Vector3(label.at[0], label.at[1], isFlat ? 0 : label.at[2]).applyMatrix4(toPixels);
      if (isFlat || Math.abs(at.z) <= 1) write(context, label, at, zoom);
    }
  }

  private toPixels(object: Object3D): Matrix4 {
    const camera = this.viewpoint?.camera;
    if (!camera || object.parent === this.overlays) return object.matrixWorld;
    const { clientWidth: width, clientHeight: height } = this.element;
    return new Matrix4()
      .makeScale(width / 2, -height / 2, 1)
      .setPosition(width / 2, height / 2, 0)
      .multiply(camera.projectionMatrix)
      .multiply(camera.matrixWorldInverse)
      .multiply(object.matrixWorld);
  }

  private listen(): void {
    let pressed = new Vector3();
    let pointer = new Vector3();
    const follow = (name: string, event: MouseEvent): void => {
      pointer = new Vector3(event.offsetX, event.offsetY, 0);
      this.tell(name, pointer);
    };
    this.canvas.onfocus = this.canvas.onblur = () => this.shareGestures();
    this.canvas.onpointerenter = (event) => follow("mouse_enter", event);
    this.canvas.onpointerleave = (event) => follow("mouse_exit", event);
    this.canvas.onpointermove = (event) => follow(event.buttons ? "mouse_drag" : "mouse_move", event);
    this.canvas.onpointerdown = (event) => {
      follow(event.button === 2 ? "mouse_menu" : "mouse_down", event);
      pressed = pointer;
    };
    this.canvas.onpointerup = (event) => {
      follow("mouse_up", event);
      if (pointer.distanceTo(pressed) <= LONGEST_CLICK) this.pick(pointer);
    };
    this.canvas.onkeydown = (event) => {
      if (this.tell(KEYS[event.key] ?? event.key, pointer)) event.preventDefault();
    };
  }

  private tell(event: string, pointer: Vector3): boolean {
    if (!this.shown?.scene.events.includes(event)) return false;
    const point = groundPoint(pointer, this.toPixels(this.world));
    this.listener?.happened(event, [point?.x ?? 0, point?.y ?? 0, 0]);
    return true;
  }

  private pick(pointer: Vector3): void {
    if (!this.listener || !this.shown) return;
    for (const [index, layer] of [...this.layers.entries()].reverse()) {
      const agent = agentAt(pointer, layer, this.shown.scene, this.toPixels(layer.group));
      if (agent !== undefined) return this.listener.picked(index, agent);
    }
  }
}
