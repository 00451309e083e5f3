// Draws a scene's solids and cords, and the star that marks its goal.
import {
  type Box3,
  BoxGeometry,
  BufferAttribute,
  type BufferGeometry,
  Color,
  ConeGeometry,
  CylinderGeometry,
  ExtrudeGeometry,
  Group,
  Mesh,
  Quaternion,
  Ray,
  type ShaderMaterial,
  Shape,
  SphereGeometry,
  Vector2,
  type Vector3,
} from "three";
import { RoundedBoxGeometry } from "three/addons/geometries/RoundedBoxGeometry.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { token } from "../shared/dom";
import type { Cord, Demonstration, Segment, Solid } from "./pose";
import { boundsOf } from "./room";
import { propMaterial } from "./shading";
import { type Posed, swing, Y } from "./skeleton";

type Painted = Mesh<BufferGeometry, ShaderMaterial>;
// A sharper edge than this looks the same, and costs ten times the triangles.
const ROUND_M = 0.012;
const SEEN_THROUGH: Segment[] = ["head", "chest", "pelvis", "left_shin", "right_shin"];
const SCREENS_M2 = 0.2;

export class Props {
  readonly group = new Group();
  /** What stands in the room. The rest is held or worn. */
  readonly furniture = new Group();
  private readonly pieces: { on: Segment | null; mesh: Painted; screens: Box3[] }[] = [];
  private readonly cords: [Cord, Painted][];

  constructor({ solids, cords }: Pick<Demonstration, "solids" | "cords">) {
    const nameOf = ({ prop, on }: Solid): string => `${prop} ${on}`;
    for (const name of new Set(solids.map(nameOf))) {
      const parts = solids.filter((solid) => nameOf(solid) === name);
      const mesh = new Mesh(mergeGeometries(parts.map(geometryOf)), propMaterial());
      const on = parts[0]?.on ?? null;
      const screens = on ? [] : parts.filter(isScreen).map(boundsOf);
      this.pieces.push({ on, mesh, screens });
      (on ? this.group : this.furniture).add(mesh);
    }
    this.cords = cords.map((cord) => {
      const rod = new CylinderGeometry(cord.radius, cord.radius, 1, 8);
      const mesh = new Mesh(painted(rod, cord.colour), propMaterial());
      (cord.start.on && cord.end.on ? this.group : this.furniture).add(mesh);
      return [cord, mesh];
    });
    this.group.add(this.furniture);
  }

  show(posed: Posed): void {
    for (const { on, mesh } of this.pieces) {
      if (!on) continue;
      mesh.position.copy(posed.at[on]);
      mesh.quaternion.copy(posed.turn[on]);
    }
    for (const [{ start, end, overhang }, mesh] of this.cords) {
      const [from, to] = [posed.point(start), posed.point(end)];
      mesh.position.lerpVectors(from, to, 0.5);
      mesh.scale.y = from.distanceTo(to) + 2 * overhang;
      mesh.quaternion.copy(swing(Y, to.sub(from)));
    }
  }

  /** A wall or a counter turns faint while it is between the camera and the body. */
  seeThrough(posed: Posed, eye: Vector3): void {
    for (const { mesh, screens } of this.pieces) {
      const hides = SEEN_THROUGH.some((segment) => {
        const toward = eye.clone().sub(posed.at[segment]).normalize();
        return screens.some((box) => new Ray(posed.at[segment], toward).intersectsBox(box));
      });
      if (hides === mesh.material.transparent) continue;
      Object.assign(mesh.material, { transparent: hides, needsUpdate: true });
      Object.assign(mesh.material.uniforms.opacity ?? {}, { value: hides ? 0.3 : 1 });
    }
  }
}

export function star(): Mesh {
  const points = Array.from({ length: 10 }, (_, k) =>
    new Vector2(0, k % 2 ? 0.036 : 0.075).rotateAround(new Vector2(), (k * Math.PI) / 5),
  );
  const bevel = { depth: 0.005, bevelSize: 0.008, bevelThickness: 0.012, bevelSegments: 1 };
  const shape = new ExtrudeGeometry(new Shape(points), bevel);
  return new Mesh(painted(shape, token("scene-star")), propMaterial());
}

function isScreen({ size: [width, height, depth] }: Solid): boolean {
  return height > 0.4 && height * Math.max(width, depth) > SCREENS_M2;
}

function geometryOf(solid: Solid): BufferGeometry {
  const turn = new Quaternion(...solid.turn).normalize();
  return painted(
    shapeOf(solid)
      .applyQuaternion(turn)
      .translate(...solid.at),
    solid.colour,
  );
}

function shapeOf({ shape, size, round }: Solid): BufferGeometry {
  if (shape === "sphere") return new SphereGeometry(0.5, 16, 10).scale(...size);
  if (shape === "cylinder") return new CylinderGeometry(0.5, 0.5, 1, 16).scale(...size);
  if (shape === "cone") return new ConeGeometry(0.5, 1, 16).scale(...size);
  return round < ROUND_M ? new BoxGeometry(...size) : new RoundedBoxGeometry(...size, 1, round);
}

function painted(shape: BufferGeometry, colour: string): BufferGeometry {
  const geometry = shape.index ? shape.toNonIndexed() : shape;
  const rgb = new Color(colour).toArray();
  const { count } = geometry.getAttribute("position");
  const colours = Float32Array.from({ length: 3 * count }, (_, k) => rgb[k % 3] ?? 0);
  return geometry.setAttribute("color", new BufferAttribute(colours, 3));
}
