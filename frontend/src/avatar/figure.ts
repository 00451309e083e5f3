// The skinned model. docs/figure.md describes its bones and attributes.
import { type Bone, BufferAttribute, Group, Quaternion, type SkinnedMesh, Vector4 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import type { Look, Segment } from "./pose";
import { figureMaterial } from "./shading";
import { type Posed, SEGMENTS } from "./skeleton";

/** A bone that takes part of a joint's turn, so that the skin keeps its volume. */
interface Follows {
  bone: Segment;
  centre: number[];
  keep: number[];
  rest: number[];
  offset?: number[];
  share: number;
}

/** A finger's bone, with its turn at each of several curls of the hand. */
interface Curls {
  hand: number;
  at: number[];
  turns: number[][];
}

const FEET: Segment[] = ["left_foot", "left_toes", "right_foot", "right_toes"];

export class Figure {
  readonly group = new Group();
  private readonly marks: BufferAttribute;
  private readonly marked = ["", "", "", ""];

  static async parse(model: ArrayBuffer, look: Look): Promise<Figure> {
    const { scene } = await new GLTFLoader().parseAsync(model, "");
    const mesh = scene.getObjectByProperty("isSkinnedMesh", true) as SkinnedMesh;
    mesh.material = figureMaterial(look);
    const figure = new Figure(mesh);
    figure.group.add(scene);
    return figure;
  }

  private constructor(private readonly mesh: SkinnedMesh) {
    const { count } = mesh.geometry.getAttribute("position");
    this.marks = new BufferAttribute(new Float32Array(4 * count), 4);
    mesh.geometry.setAttribute("marks", this.marks);
    mesh.frustumCulled = false;
  }

  show(posed: Posed): void {
    for (const bone of this.mesh.skeleton.bones) {
      const { follows, curls } = bone.userData as { follows?: Follows; curls?: Curls };
      const segment = bone.name as Segment;
      if (follows) setTurn(bone, following(follows, bone, posed));
      else if (curls) setTurn(bone, curled(curls, posed.curl[curls.hand] ?? 0));
      else if (SEGMENTS.includes(segment)) {
        bone.position.copy(posed.at[segment]);
        bone.quaternion.copy(posed.turn[segment]);
      }
    }
  }

  mark(working: Segment[], faulty: Segment[], unseen: Segment[], inSocks = false): void {
    [working, faulty, unseen, inSocks ? FEET : []].forEach((segments, channel) => {
      if (this.marked[channel] === segments.join()) return;
      this.marked[channel] = segments.join();
      const shares = this.mesh.skeleton.bones.map(({ userData: { counts } }) =>
        segments.reduce((sum, segment) => sum + (counts?.[segment] ?? 0), 0),
      );
      const { geometry } = this.mesh;
      const [bones, weights] = [
        geometry.getAttribute("skinIndex"),
        geometry.getAttribute("skinWeight"),
      ];
      for (let vertex = 0; vertex < this.marks.count; vertex++) {
        let share = 0;
        for (let k = 0; k < 4; k++) {
          share += weights.getComponent(vertex, k) * (shares[bones.getComponent(vertex, k)] ?? 0);
        }
        this.marks.setComponent(vertex, channel, share);
      }
      this.marks.needsUpdate = true;
    });
  }

  dispose(): void {
    this.mesh.skeleton.dispose();
  }
}

function following(
  { bone, centre, keep, rest, share, offset = [0, 0, 0, 1] }: Follows,
  helper: Bone,
  posed: Posed,
): Vector4 {
  const followed = posed.turn[bone].clone().multiply(new Quaternion(...offset));
  const turn = vectorOf(
    turnOf(helper.parent as Bone, posed)
      .invert()
      .multiply(followed),
  );
  if (turn.dot(new Vector4(...centre)) < 0) turn.negate();
  return new Vector4(...rest).lerp(turn.multiply(new Vector4(...keep)).normalize(), share);
}

function turnOf(bone: Bone, posed: Posed): Quaternion {
  const own = posed.turn[bone.name as Segment];
  return own?.clone() ?? turnOf(bone.parent as Bone, posed).multiply(bone.quaternion);
}

function curled({ at, turns }: Curls, curl: number): Vector4 {
  const next = Math.max(
    1,
    at.findIndex((one) => one >= Math.min(curl, 1)),
  );
  const [from = 0, to = 1] = at.slice(next - 1);
  const [before = [], after = []] = turns.slice(next - 1);
  return new Vector4(...before).lerp(new Vector4(...after), (curl - from) / (to - from));
}

function vectorOf({ x, y, z, w }: Quaternion): Vector4 {
  return new Vector4(x, y, z, w);
}

function setTurn(bone: Bone, { x, y, z, w }: Vector4): void {
  bone.quaternion.set(x, y, z, w).normalize();
}
