// All that is drawn for one scene, but for the figure.
import { Group, Mesh, type Object3D, type PerspectiveCamera, Sphere, Vector3 } from "three";
import { Framing, hullOf } from "./framing";
import type { Demonstration } from "./pose";
import { Props, star } from "./props";
import { Room } from "./room";
import { Shadow } from "./shadow";
import { Posed } from "./skeleton";

const BARE = new Room([]);

export class Scenery {
  readonly group = new Group();
  readonly frames: [Posed, ...Posed[]];
  readonly framing: Framing;
  readonly stars: Mesh[];
  readonly arrows: Group;
  private readonly props: Props;
  private readonly shadow: Shadow;
  private readonly room: Room;

  constructor(readonly demonstration: Demonstration) {
    const { solids, goal, view } = demonstration;
    this.frames = Posed.framesOf(demonstration);
    this.props = new Props(demonstration);
    this.arrows = new Props({ solids: demonstration.arrows, cords: [] }).group;
    this.shadow = new Shadow(solids);
    this.room = new Room(solids);
    this.stars = (goal?.at ?? []).map((at) => star().translateOnAxis(new Vector3(...at), 1));
    const swept = this.frames.filter((_, k) => k % 4 === 0).flatMap(hullOf);
    const goals = this.stars.map(({ position }) => new Sphere(position, 0.08));
    this.framing = new Framing(view, [...swept, ...goals]);
    this.group.add(this.props.group, this.arrows, this.shadow.mesh, ...this.stars);
  }

  show(posed: Posed, camera: PerspectiveCamera, isFurnished: boolean): void {
    this.props.show(posed);
    this.props.seeThrough(posed, camera.position);
    this.props.furniture.visible = isFurnished;
    this.shadow.cast(posed, isFurnished ? this.room : BARE, isFurnished);
    for (const one of this.stars) one.quaternion.copy(camera.quaternion);
  }
}

/** Frees what the graphics card holds for it. */
export function dispose(root: Object3D): void {
  root.removeFromParent().traverse((object) => {
    if (!(object instanceof Mesh)) return;
    object.geometry.dispose();
    object.material.dispose();
  });
}
