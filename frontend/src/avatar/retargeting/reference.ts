// The demonstration's pose that is most like the patient's. It supplies whatever no sensor sees:
// hidden limbs, the spine's curve, the grip, and which hands and feet are resting on something.
import { MathUtils } from "three";
import type { Demonstration, Segment } from "../pose";
import type { Room } from "../room";
import { Posed, SEGMENTS } from "../skeleton";
import { type AllAxes, type Axes, type Axis, figureAxes } from "./axes";
import { LEGS, LIMBS, type Limb } from "./limbs";

const { lerp, smoothstep } = MathUtils;
// An axis that moves less than this share of the most mobile one says nothing about the phase.
const TELLING_SHARE = 0.3;
const INERTIA = 1;

/** From 0 to 1. A sliding heel is `resting` and not `planted`. */
export interface Contact {
  resting: number;
  planted: number;
}

export class Reference {
  readonly frames: [Posed, ...Posed[]];
  readonly posed: Posed;
  axes: AllAxes;
  /** 0 in the start pose, and 1 furthest from it. */
  progress = 0;
  /** Neither foot ever moves. */
  readonly isOnBothFeet: boolean;
  private readonly everyAxes: AllAxes[];
  private readonly weights: [Axis, number][];
  private readonly progresses: number[];
  private readonly contacts: Map<Limb, { now: Contact; byFrame: Contact[] }>;

  constructor(demonstration: Demonstration, room: Room) {
    this.frames = Posed.framesOf(demonstration);
    this.posed = this.frames[0].clone();
    this.everyAxes = this.frames.map(figureAxes);
    const start = figureAxes(this.posed);
    this.axes = start;
    const travels = (Object.keys(start) as Axis[])
      .filter((axis) => axis !== "ankles")
      .map((axis): [Axis, number] => [
        axis,
        Math.max(...this.everyAxes.map((axes) => axes[axis].angleTo(start[axis]))),
      ]);
    const most = Math.max(0.05, ...travels.map(([, travel]) => travel));
    this.weights = travels.filter(([, travel]) => travel > TELLING_SHARE * most);
    const away = this.costs(start).map(Math.sqrt);
    this.progresses = away.map((one) => one / Math.max(...away, 1e-6));
    this.contacts = new Map(
      LIMBS.map((limb) => {
        const byFrame = this.frames.map((_, k) => this.contactIn(k, limb, room));
        return [limb, { now: { resting: 0, planted: 0, ...byFrame[0] }, byFrame }];
      }),
    );
    this.isOnBothFeet = LEGS.every((leg) =>
      this.contacts.get(leg)?.byFrame.every(({ planted }) => planted > 0.5),
    );
  }

  /** Moves by `share` toward the frame that is nearest to `seen`, or toward the first. */
  follow(seen: Axes, share: number): void {
    // On a step and beside it, the pose is the same. The one that is nearer in the room wins.
    const inertia = this.weights.some(([axis]) => seen[axis]) ? INERTIA : 0;
    const costs = this.costs(seen).map(
      (cost, k) =>
        cost + inertia * (this.frames[k]?.at.pelvis.distanceToSquared(this.posed.at.pelvis) ?? 0),
    );
    const nearest = costs.indexOf(Math.min(...costs));
    this.posed.blend(this.frames[nearest] ?? this.posed, share);
    this.axes = figureAxes(this.posed);
    this.progress = lerp(this.progress, this.progresses[nearest] ?? 0, share);
    for (const { now, byFrame } of this.contacts.values()) {
      now.resting = lerp(now.resting, byFrame[nearest]?.resting ?? 0, share);
      now.planted = lerp(now.planted, byFrame[nearest]?.planted ?? 0, share);
    }
  }

  contact(limb: Limb): Contact {
    return this.contacts.get(limb)?.now ?? { resting: 0, planted: 0 };
  }

  /** How far a segment's origin gets from where it starts, in metres. */
  travel(segment: Segment): number {
    const start = this.frames[0].at[segment];
    return Math.max(...this.frames.map(({ at }) => at[segment].distanceTo(start)));
  }

  /** How far a joint turns from where it starts, in radians. */
  motion(segment: Segment): number {
    const start = this.frames[0].local(segment);
    return Math.max(...this.frames.map((frame) => frame.local(segment).angleTo(start)));
  }

  private costs(seen: Axes): number[] {
    return this.everyAxes.map((axes) =>
      this.weights.reduce(
        (sum, [axis, weight]) => sum + weight * (seen[axis]?.distanceToSquared(axes[axis]) ?? 0),
        0,
      ),
    );
  }

  private contactIn(k: number, limb: Limb, room: Room): Contact {
    const frame = this.frames[k] ?? this.posed;
    const gap = Math.min(
      room.heightOf(frame.at[limb.end]) - (limb.isLeg ? 0.08 : 0.04),
      room.heightOf(frame.point(limb.tip)) - 0.03,
    );
    const resting = 1 - smoothstep(gap, 0.015, 0.04);
    // Everything slows down at the ends of a movement, so speed is judged against the fastest part.
    const [before, after] = this.movingAround(k);
    const fastest = Math.max(...SEGMENTS.map((one) => before.at[one].distanceTo(after.at[one])));
    const own = Math.min(
      before.at[limb.end].distanceTo(after.at[limb.end]),
      before.point(limb.tip).distanceTo(after.point(limb.tip)),
    );
    return { resting, planted: own <= 0.002 + 0.2 * fastest ? resting : 0 };
  }

  /** The nearest frames either side of `k` between which something visibly moves. */
  private movingAround(k: number): [Posed, Posed] {
    const here = this.frames[k] ?? this.posed;
    const differs = ({ at }: Posed): boolean =>
      SEGMENTS.some((one) => at[one].distanceTo(here.at[one]) > 0.03);
    const [later, earlier] = [this.frames.slice(k), this.frames.slice(0, k)];
    return [here, later.find(differs) ?? earlier.findLast(differs) ?? here];
  }
}
