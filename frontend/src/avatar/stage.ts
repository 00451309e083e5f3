// The three.js canvas: the figure, its props and its shadow, in the scene's view.
import {
  Mesh,
  MeshBasicMaterial,
  PerspectiveCamera,
  RingGeometry,
  Scene,
  WebGLRenderer,
} from "three";
import { token } from "../shared/dom";
import { graphics } from "../shared/graphics";
import { Figure } from "./figure";
import { FIELD_DEG } from "./framing";
import type { Demonstration, Segment } from "./pose";
import { dispose, Scenery } from "./scenery";
import type { Posed } from "./skeleton";

// With no graphics card, every pixel is paid for by the tracker.
const MOST_SOFTWARE_PIXELS = 300_000;

export interface Shown {
  posed: Posed;
  /** A list of segments for each place that is at fault. */
  faults?: Segment[][];
  unseen?: Segment[];
  isDown?: boolean;
  /** Only the demonstration has arrows. */
  isExplained?: boolean;
}

export class Stage {
  scenery: Scenery;
  readonly canvas: HTMLCanvasElement;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(FIELD_DEG, 1, 1, 40);
  private readonly renderer = new WebGLRenderer({ alpha: true, antialias: true });
  private readonly rings = [faultRing(), faultRing()];
  private readonly observers: (ResizeObserver | IntersectionObserver)[];
  private shown: Shown | null = null;
  private isInView = true;

  static async open(
    host: HTMLElement,
    demonstration: Demonstration,
    model: ArrayBuffer,
    mirrored: boolean,
  ): Promise<Stage> {
    const figure = await Figure.parse(model, demonstration.figure);
    return new Stage(host, demonstration, figure, mirrored);
  }

  private constructor(
    private readonly host: HTMLElement,
    demonstration: Demonstration,
    private readonly figure: Figure,
    mirrored: boolean,
  ) {
    this.scenery = new Scenery(demonstration);
    this.scene.add(figure.group, this.scenery.group, ...this.rings);
    this.canvas = this.renderer.domElement;
    this.canvas.classList.toggle("mirrored", mirrored);
    // A phone takes the context from a page in the background. The still picture stands in.
    this.canvas.addEventListener("webglcontextlost", () => host.classList.remove("drawn"));
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw());
    host.prepend(this.canvas);
    this.observers = [
      new ResizeObserver(() => this.resize()),
      new IntersectionObserver((entries) => {
        this.isInView = !!entries.at(-1)?.isIntersecting;
        this.redraw();
      }),
    ];
    for (const observer of this.observers) observer.observe(host);
    this.resize();
  }

  /** Returns whether it is another scene than the one that is shown. */
  change(demonstration: Demonstration): boolean {
    if (demonstration === this.scenery.demonstration) return false;
    dispose(this.scenery.group);
    this.scenery = new Scenery(demonstration);
    this.scene.add(this.scenery.group);
    return true;
  }

  /** `position` is a frame of the demonstration, or a place between two. */
  demonstrate(position: number): void {
    const [before, after] = [Math.floor, Math.ceil].map((f) => this.scenery.frames[f(position)]);
    if (!before) return;
    this.show({ posed: before.clone().blend(after ?? before, position % 1), isExplained: true });
  }

  /** The camera comes nearer by `closing`, if the figure leaves it room. */
  show(shown: Shown, closing = 1): void {
    this.shown = shown;
    if (!this.isInView || this.renderer.getContext().isContextLost()) return;
    const { posed, faults = [], unseen = [], isDown = false, isExplained = false } = shown;
    const { camera } = this;
    const { framing, demonstration } = this.scenery;
    framing.aspect = camera.aspect;
    framing.hold(posed, closing);
    camera.position.copy(framing.eye);
    camera.quaternion.copy(framing.turn);
    this.figure.show(posed);
    this.figure.mark(demonstration.marked, faults.flat(), unseen, demonstration.in_socks);
    this.scenery.arrows.visible = isExplained;
    this.scenery.show(posed, camera, !isDown);
    this.rings.forEach((ring, k) => {
      const segment = faults[k]?.[0];
      ring.visible = !!segment;
      ring.quaternion.copy(camera.quaternion);
      if (segment) ring.position.copy(posed.at[segment]);
    });
    this.renderer.render(this.scene, camera);
    this.host.classList.add("drawn");
  }

  redraw(): void {
    if (this.shown) this.show(this.shown);
  }

  close(): void {
    for (const observer of this.observers) observer.disconnect();
    dispose(this.scene);
    this.figure.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
    this.canvas.remove();
    this.host.classList.remove("drawn");
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.host;
    if (!width || !height) return;
    const affordable = Math.min(1, Math.sqrt(MOST_SOFTWARE_PIXELS / (width * height)));
    const ratio = graphics() === "hardware" ? Math.min(devicePixelRatio, 2) : affordable;
    this.renderer.setDrawingBufferSize(width, height, ratio);
    this.camera.aspect = width / height;
    this.camera.updateProjectionMatrix();
    this.redraw();
  }
}

function faultRing(): Mesh {
  const colour = token("warn");
  const material = new MeshBasicMaterial({ color: colour, depthTest: false, transparent: true });
  const ring = new Mesh(new RingGeometry(0.2, 0.218, 40), material);
  ring.renderOrder = 1;
  return ring;
}
