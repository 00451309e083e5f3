// Puts the trunk where the floor, the seat or the bed holds it.
import { MathUtils, Vector3 } from "three";
import { type Demonstration, isLying } from "../pose";
import type { Room } from "../room";
import { HULL, type Posed, swing } from "../skeleton";
import { LEGS, type Limb, shortfall } from "./limbs";
import type { Reference } from "./reference";

const { clamp, lerp, smoothstep } = MathUtils;
const STILL_M = 0.05;
const STANCE_S = 10;
export const LEG_SLACK_M = 0.015;

/** Where a limb's end belongs, and how firmly, from 0 to 1. */
export interface Pin {
  at: Vector3;
  firmness: number;
}

export class Support {
  /** How much further apart than the demonstration's this patient keeps their feet. */
  private spread = 0;
  private age = 0;
  private readonly hasStance: boolean;
  private readonly lyingEnd: "foot" | "shin" | null;

  constructor(
    private readonly demonstration: Demonstration,
    private readonly reference: Reference,
    private readonly room: Room,
  ) {
    const { left_foot, right_foot } = reference.frames[0].at;
    this.hasStance = reference.isOnBothFeet && Math.abs(left_foot.z - right_foot.z) < 0.1;
    const isStill = (name: "foot" | "shin"): boolean =>
      Math.max(reference.travel(`left_${name}`), reference.travel(`right_${name}`)) < STILL_M;
    const ends = reference.travel("pelvis") < STILL_M ? [] : (["foot", "shin"] as const);
    this.lyingEnd = ends.find(isStill) ?? null;
  }

  /** Moves the whole figure. Returns the feet that it stands on, if it is standing. */
  place(posed: Posed, elapsed: number): Map<Limb, Pin> {
    const model = this.reference.posed;
    posed.move("pelvis", model.at.pelvis.clone().sub(posed.at.pelvis));
    const seated = 1 - smoothstep(this.room.heightOf(model.at.pelvis), 0.2, 0.26);
    let pins = new Map<Limb, Pin>();
    if (isLying(this.demonstration)) this.lay(posed, seated);
    else if (this.demonstration.live.posture !== "kneeling" && seated < 1) {
      pins = this.stand(posed, 1 - seated, elapsed);
    }
    this.clearTrunk(posed);
    return pins;
  }

  /** The shoulders and one more resting part are laid as in the demonstration. */
  private lay(posed: Posed, seated: number): void {
    const model = this.reference.posed;
    const [own, shown] = [posed.middle("upper_arm"), model.middle("upper_arm")];
    const toward = (end: (one: Posed) => Vector3): ReturnType<typeof swing> =>
      swing(end(posed).clone().sub(own), end(model).clone().sub(shown));
    const turn = toward((one) => one.at.pelvis);
    const { lyingEnd } = this;
    if (lyingEnd)
      turn.slerp(
        toward((one) => one.middle(lyingEnd)),
        1 - seated,
      );
    posed.rotate("pelvis", turn, own);
    posed.move("pelvis", shown.sub(own));
    posed.orient("neck", model.turn.neck);
    posed.orient("head", model.turn.head);
  }

  /** The patient may lift either leg, so the pose decides which foot bears them. */
  private stand(posed: Posed, share: number, elapsed: number): Map<Limb, Pin> {
    if (this.hasStance) this.learnStance(posed, elapsed);
    const feet = LEGS.map((leg) => {
      const { resting, planted } = this.reference.contact(leg);
      const at = this.reference.frames[0].at[leg.end].clone();
      at.lerp(this.reference.posed.at[leg.end], resting);
      at.x += (leg.side === "left" ? 0.5 : -0.5) * this.spread;
      const miss = at.clone().sub(posed.at[leg.end]);
      // A leg that swings out barely rises, so being out of place counts as well.
      return { leg, at, miss, planted, lift: 0.4 * Math.hypot(miss.x, miss.z) - miss.y };
    });
    const lowest = Math.min(...feet.map(({ lift }) => lift));
    // Where neither foot is meant to move, a small lift is more likely the sensor's error.
    const sure = this.reference.isOnBothFeet ? 0.1 : 0.025;
    const down = feet.map(({ lift, planted }) =>
      lerp(
        1 - smoothstep(lift - lowest, 0, 0.04),
        1 - smoothstep(lift - lowest, sure, sure + 0.07),
        planted,
      ),
    );
    const pins = new Map<Limb, Pin>();
    const shift = new Vector3();
    let total = 0;
    feet.forEach(({ leg, at, miss, planted }, k) => {
      const [own = 0, other = 0] = [down[k], down[1 - k]];
      const firmness = own * lerp(1 - other, 1, planted);
      pins.set(leg, { at, firmness });
      shift.addScaledVector(miss, firmness + 0.01 * own);
      total += firmness + 0.01 * own;
    });
    posed.move("pelvis", shift.multiplyScalar(share / total));
    const hanging = [...pins].map(
      ([leg, { at, firmness }]) => firmness * (shortfall(posed, leg, at) - LEG_SLACK_M),
    );
    posed.move("pelvis", new Vector3(0, -share * Math.max(0, ...hanging), 0));
    return pins;
  }

  private learnStance(posed: Posed, elapsed: number): void {
    const gap = ({ at }: Posed): Vector3 => at.left_foot.clone().sub(at.right_foot);
    const wider = gap(posed).sub(gap(this.reference.posed));
    if (Math.abs(wider.y) > 0.06 && this.age) return;
    this.age += elapsed;
    // After the first moments, only a real step changes it, so that the feet do not creep.
    const change = clamp(wider.x, -0.04, 0.35) - this.spread;
    if (this.age < 1) this.spread += (change * elapsed) / this.age;
    else this.spread += change * Math.min(1, elapsed / (Math.abs(change) > 0.12 ? 1 : STANCE_S));
  }

  private clearTrunk(posed: Posed): void {
    const model = this.reference.posed;
    const out = this.room.escape(posed.at.pelvis, 0.12, model.at.pelvis);
    if (isLying(this.demonstration)) {
      const shoulders = posed.middle("upper_arm");
      const line = posed.at.pelvis.clone().sub(shoulders);
      posed.rotate("pelvis", swing(line, line.clone().add(out)), shoulders);
      return;
    }
    posed.move("pelvis", out);
    for (const part of ["neck", "head"] as const) {
      const clear = this.room.escape(posed.at[part], 0.11, model.at[part]).add(posed.at[part]);
      posed.aim("lumbar", posed.at[part], clear);
    }
  }
}

/** For somebody whom no furniture holds: the trunk's lowest point is put on the floor. */
export function dropToFloor(posed: Posed, { x, z }: Vector3): void {
  const trunk = HULL.filter(([on]) => /pelvis|chest|thigh|upper_arm/.test(on));
  const lowest = Math.min(...trunk.map(([on, at, radius]) => posed.point({ on, at }).y - radius));
  posed.move("pelvis", new Vector3(x - posed.at.pelvis.x, -lowest, z - posed.at.pelvis.z));
}
