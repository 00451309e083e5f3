// Somebody in view, followed from one sighting to the next.
import { ANKLE, type Body, HIP, JOINTS, KNEE, type Landmark, SHOULDER, spanOf } from "./landmarks";
import { distance, type Region, regionAround } from "./region";
import { SteadyRegion } from "./steadying";

export type Stance = "standing" | "seated" | "lying";

// The patient is seen in every frame and others less often, so all are judged this seldom.
const JUDGED_EVERY_S = 0.7;
// In body spans between two judgements. Less is the tracker's noise, and a longer step is walking.
const [STILL, MOVING, WALKING] = [0.04, 0.12, 0.2];
// Evidence counts soon and fades slowly, so that it outlasts a pause between repetitions.
const [RISE, FADE] = [0.6, 0.1];
// Two fits whose joints are this near, in body spans, are of one person.
const SAME_WITHIN = 0.09;

export class Person {
  /** Where to look next. */
  region: Region;
  /** How much their limbs have moved lately, from 0 to 1. Walking does not count. */
  movement = 0;
  /** Their span and the sureness of their fit, both of which dip in a squat. */
  stature: number;
  sureness: number;
  /** How lately they were in each stance, from 0 to 1. */
  readonly stances: Record<Stance, number> = { standing: 0, seated: 0, lying: 0 };
  /** They were seen beside the patient, so they are somebody else. */
  isBystander = false;
  private readonly steady = new SteadyRegion();
  private judged: { body: Body; t_s: number };

  constructor(
    public body: Body,
    public seenAt: number,
  ) {
    this.region = regionAround(body.hips, body.crown);
    [this.stature, this.sureness] = [spanOf(body), body.sureness];
    this.stances[stanceOf(body)] = 1;
    this.judged = { body, t_s: seenAt };
  }

  see(body: Body, t_s: number): void {
    [this.body, this.seenAt, this.region] = [body, t_s, this.steady.after(body, t_s)];
    if (t_s - this.judged.t_s < JUDGED_EVERY_S) return;
    this.movement = weighed(this.movement, movementBetween(this.judged.body, body));
    this.stature = weighed(this.stature, spanOf(body));
    this.sureness = weighed(this.sureness, body.sureness);
    for (const stance of Object.keys(this.stances) as Stance[]) {
      this.stances[stance] = weighed(this.stances[stance], Number(stance === stanceOf(body)));
    }
    this.judged = { body, t_s };
  }

  /** It may be a second fit of them, or of a part of them. */
  covers(other: Body): boolean {
    const gaps = [SHOULDER, HIP, KNEE]
      .flatMap((joint) => pairOf(other, joint))
      .map((joint) => Math.min(...this.body.landmarks.map((own) => distance(own, joint))));
    return mean(gaps) < SAME_WITHIN * spanOf(this.body);
  }
}

function weighed(before: number, now: number): number {
  return before + (now > before ? RISE : FADE) * (now - before);
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function pairOf({ landmarks }: Body, joint: number): Landmark[] {
  return landmarks.slice(joint, joint + 2);
}

function movementBetween(before: Body, now: Body): number {
  const span = spanOf(now);
  if (Math.abs(now.hips.x - before.hips.x) > WALKING * span) return 0;
  const steps = JOINTS.map((k) => {
    const [from, to] = [before.landmarks[k], now.landmarks[k]] as [Landmark, Landmark];
    return Math.min(from.visibility, to.visibility) < 0.5 ? 0 : distance(from, to) / span;
  });
  return Math.min(Math.max((Math.max(...steps) - STILL) / (MOVING - STILL), 0), 1);
}

export function stanceOf(body: Body): Stance {
  const steepness = (upper: number, lower: number): number => {
    const centre = (joint: number, axis: 0 | 1 | 2): number =>
      mean(pairOf(body, joint).map(({ world }) => world[axis]));
    const along = (axis: 0 | 1 | 2): number => centre(lower, axis) - centre(upper, axis);
    return along(1) / Math.hypot(along(0), along(1), along(2));
  };
  if (steepness(SHOULDER, ANKLE) < 0.55) return "lying";
  return steepness(HIP, KNEE) < 0.65 ? "seated" : "standing";
}
