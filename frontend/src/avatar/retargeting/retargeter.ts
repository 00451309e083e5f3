// Poses the figure as a tracked patient is posed, in the demonstration's scene.
import { MathUtils, type Quaternion, Vector3 } from "three";
import { eased } from "../animation";
import { type Demonstration, isLying, opposite, type Pose, type Segment, type Side } from "../pose";
import { Room } from "../room";
import { bySegment, DEG, type Posed, SEGMENTS } from "../skeleton";
import { Alignment } from "./alignment";
import { type Axes, type Axis, LEG_BONES, mapAxes, seenAxes } from "./axes";
import { clearLimb, settleLimbs } from "./contacts";
import { LEGS, LIMBS } from "./limbs";
import { Reference } from "./reference";
import { Rotations } from "./rotations";
import { dropToFloor, Support } from "./support";

const { lerp, smoothstep } = MathUtils;
// Jitter is small and a movement is large, so the lag is shorter the further a joint has to go.
const [STILL_LAG_S, MOVING_LAG_S] = [0.22, 0.07];
const FASTEST_PER_S = 450 * DEG;
const ROLLED_OVER_S = 1;
const NECK_MEMORY_S = 20;

export interface Retargeted {
  posed: Posed;
  /** Those whose pose is the demonstration's, and no measurement. */
  unseen: Segment[];
  /** The patient is on the demonstration's other side, so it is all to be shown in a mirror. */
  isFlipped: boolean;
  /** Nothing of the scene holds them. */
  isDown: boolean;
  /** Which way they face, once they have been seen. */
  heading: number | null;
}

export class Retargeter {
  private readonly room: Room;
  private readonly reference: Reference;
  private readonly rotations: Rotations;
  private alignment: Alignment;
  private support: Support;
  private locals: Record<Segment, Quaternion> | null = null;
  private isFlipped = false;
  private isSeated = false;
  private readonly hasIdleLegs: boolean;
  private rolledFor = 0;
  private neck = 0;

  constructor(private readonly demonstration: Demonstration) {
    this.room = new Room(demonstration.solids);
    this.reference = new Reference(demonstration, this.room);
    this.rotations = new Rotations(this.reference, isLying(demonstration));
    this.alignment = new Alignment(demonstration);
    this.support = new Support(demonstration, this.reference, this.room);
    this.hasIdleLegs =
      demonstration.live.posture === "standing" &&
      LEGS.every(
        ({ upper, lower }) =>
          this.reference.motion(upper) + this.reference.motion(lower) < 20 * DEG,
      ) &&
      this.reference.isOnBothFeet;
  }

  /** Forgets all that was seen. */
  reset(): void {
    this.alignment = new Alignment(this.demonstration);
    this.support = new Support(this.demonstration, this.reference, this.room);
    this.reference.follow({}, 1);
    this.locals = null;
    this.neck = this.rolledFor = 0;
  }

  /** `side` is the one that is due, when each has its turn. */
  follow(pose: Pose, elapsed: number, side?: Side | null): Retargeted {
    this.chooseSide(pose, elapsed, side);
    const raw = seenAxes(this.isFlipped ? mirrored(pose) : pose);
    const ignored = this.seatedLegs(raw);
    for (const axis of ignored) delete raw[axis];
    this.alignment.follow(raw, this.reference, elapsed);
    const { turn, isDown, heading } = this.alignment;
    const seen = turn ? mapAxes(raw, (axis) => axis.applyQuaternion(turn)) : {};
    this.reference.follow(isDown ? {} : seen, this.locals ? eased(elapsed, 0.1) : 1);
    const posed = this.smoothed(this.rotations.of(seen, this.shrug(pose, elapsed)), elapsed);
    if (isDown) this.layOnFloor(posed);
    else {
      const pins = this.support.place(posed, elapsed);
      settleLimbs(posed, pins, this.reference, this.room, this.demonstration);
    }
    return {
      posed,
      unseen: unseenIn(seen, ignored),
      isFlipped: this.isFlipped,
      isDown,
      heading: turn && heading,
    };
  }

  /** On one's side, gravity says which side is up. Otherwise only the coach knows. */
  private chooseSide(pose: Pose, elapsed: number, side?: Side | null): void {
    const { live, frames, last } = this.demonstration;
    let isFlipped = this.isFlipped;
    if (live.posture === "side-lying") {
      const { hips, shoulders } = seenAxes(pose);
      const leftUp = ((hips?.y ?? 0) + (shoulders?.y ?? 0)) * this.reference.axes.hips.y;
      this.rolledFor = (isFlipped ? leftUp : -leftUp) > 0.6 ? this.rolledFor + elapsed : 0;
      if (this.rolledFor > (this.alignment.turn ? ROLLED_OVER_S : 0)) isFlipped = !isFlipped;
    } else if (side && last === frames.length - 1) isFlipped = side !== live.side;
    if (isFlipped === this.isFlipped) return;
    this.isFlipped = isFlipped;
    this.reset();
  }

  /** Many sit down for an arm exercise that is shown standing. Their figure would crouch on air. */
  private seatedLegs(seen: Axes): Axis[] {
    if (!this.hasIdleLegs || (seen.trunk?.y ?? 1) < 0.7) return [];
    const bends = LEGS.flatMap(({ upper, lower }) => {
      const [thigh, below] = [seen[upper], seen[lower] ?? seen.trunk?.clone().negate()];
      return thigh && below ? [thigh.angleTo(below)] : [];
    });
    if (bends.length) this.isSeated = Math.min(...bends) > (this.isSeated ? 22 : 35) * DEG;
    return this.isSeated ? [...LEG_BONES, "ankles"] : [];
  }

  private smoothed(wanted: Posed, elapsed: number): Posed {
    this.locals ??= bySegment((segment) => wanted.local(segment));
    const posed = this.reference.frames[0].clone();
    for (const segment of SEGMENTS) {
      const [local, target] = [this.locals[segment], wanted.local(segment)];
      const angle = local.angleTo(target);
      const lag = lerp(STILL_LAG_S, MOVING_LAG_S, smoothstep(angle, 2 * DEG, 15 * DEG));
      local.rotateTowards(target, Math.min(angle * eased(elapsed, lag), FASTEST_PER_S * elapsed));
      posed.setLocal(segment, local);
    }
    posed.curl = wanted.curl;
    return posed;
  }

  /** Necks differ, so it is measured from the longest that this one has lately been. */
  private shrug(pose: Pose, elapsed: number): number {
    const height = (...joints: string[]): number =>
      joints.reduce((sum, joint) => sum + (pose.get(joint)?.[1] ?? Number.NaN), 0) / joints.length;
    const head = pose.has("left_ear") ? height("left_ear", "right_ear") : height("head");
    const neck = head - height("left_shoulder", "right_shoulder");
    if (Number.isNaN(neck)) return 0;
    this.neck = lerp(
      this.neck || neck,
      neck,
      eased(elapsed, neck > this.neck ? 0.5 : NECK_MEMORY_S),
    );
    return Math.max(0, this.neck - neck);
  }

  private layOnFloor(posed: Posed): void {
    dropToFloor(posed, new Vector3(...this.demonstration.view.centre));
    const [floor, aloft] = [new Room([]), posed.clone()];
    aloft.move("pelvis", new Vector3(0, 2, 0));
    for (const limb of LIMBS) clearLimb(posed, limb, aloft, floor);
  }
}

function mirrored(pose: Pose): Pose {
  return new Map([...pose].map(([joint, [x, y, z]]) => [opposite(joint), [-x, y, z]]));
}

function unseenIn(seen: Axes, ignored: Axis[]): Segment[] {
  if (!Object.keys(seen).length) return SEGMENTS;
  return LIMBS.flatMap(({ upper, lower, end, tip }): Segment[] => {
    if ((seen[upper] && seen[lower]) || ignored.includes(upper)) return [];
    return [...(seen[upper] ? [] : [upper]), lower, ...new Set([end, tip.on ?? end])];
  });
}
