// Soft contact shadows: a blot under each part of the body, on whatever is beneath it.
import {
  BufferAttribute,
  BufferGeometry,
  MathUtils,
  Mesh,
  ShaderMaterial,
  Sphere,
  Vector3,
} from "three";
import { hullOf } from "./framing";
import { SIDES, type Solid } from "./pose";
import type { Room } from "./room";
import type { Posed } from "./skeleton";

const CORNERS = [-1, -1, -1, 1, 1, 1, -1, -1, 1, 1, 1, -1];
const DARKEST = 0.3;
// It clears the surface, which it would otherwise fight with.
const LIFT_M = 0.003;
const MOST_BLOTS = 48;

export class Shadow {
  readonly mesh: Mesh;
  private readonly corners = new BufferAttribute(new Float32Array(MOST_BLOTS * 18), 3);
  private readonly blots = new BufferAttribute(new Float32Array(MOST_BLOTS * 18), 3);
  /** The feet of the furniture. */
  private readonly feet: Sphere[];

  constructor(solids: Solid[]) {
    this.feet = solids
      .filter(({ on, at, size }) => !on && at[1] < size[1] / 2 + 0.01 && size[0] + size[2] < 0.2)
      .slice(0, 16)
      .map(({ at: [x, , z] }) => new Sphere(new Vector3(x, 0.04, z), 0.04));
    const geometry = new BufferGeometry();
    geometry.setAttribute("position", this.corners).setAttribute("blot", this.blots);
    const material = new ShaderMaterial({
      transparent: true,
      depthWrite: false,
      vertexShader: /* glsl */ `
        attribute vec3 blot;
        varying vec3 within;
        void main() {
          within = blot;
          gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
        }`,
      fragmentShader: /* glsl */ `
        varying vec3 within;
        void main() {
          float fall = max(0.0, 1.0 - dot(within.xy, within.xy));
          gl_FragColor = vec4(0.2, 0.17, 0.14, within.z * fall * fall);
        }`,
    });
    this.mesh = new Mesh(geometry, material);
    this.mesh.frustumCulled = false;
  }

  cast(posed: Posed, room: Room, withFurniture: boolean): void {
    const { at } = posed;
    const legs = SIDES.flatMap((side) => [
      new Sphere(at[`${side}_thigh`].clone().lerp(at[`${side}_shin`], 0.55), 0.08),
      new Sphere(at[`${side}_shin`].clone().lerp(at[`${side}_foot`], 0.5), 0.06),
    ]);
    let vertex = 0;
    for (const { center, radius } of [
      ...hullOf(posed),
      ...legs,
      ...(withFurniture ? this.feet : []),
    ]) {
      const { min, max } = room.under(center);
      const gap = Math.max(0, center.y - max.y - radius);
      const [width, darkness] = [2 * radius + 0.05 + 0.25 * gap, DARKEST / (1 + 9 * gap)];
      if (darkness < 0.03) continue;
      for (let k = 0; k < CORNERS.length; k += 2, vertex++) {
        // It ends at the edge of the bed or the seat.
        const x = MathUtils.clamp(center.x + width * (CORNERS[k] ?? 0), min.x, max.x);
        const z = MathUtils.clamp(center.z + width * (CORNERS[k + 1] ?? 0), min.z, max.z);
        this.corners.setXYZ(vertex, x, max.y + LIFT_M, z);
        this.blots.setXYZ(vertex, (x - center.x) / width, (z - center.z) / width, darkness);
      }
    }
    this.mesh.geometry.setDrawRange(0, vertex);
    this.corners.needsUpdate = this.blots.needsUpdate = true;
  }
}
