// Pixels and a time in, the patient's landmarks out.
import { Choice, MOST_OTHERS } from "./choice";
import { detect } from "./detector";
import { type Body, fit, type Landmark } from "./landmarks";
import type { Networks } from "./network";
import { Person, type Stance } from "./person";
import { distance, type Picture, type Region } from "./region";
import { viewOf, without } from "./search";

const [SEARCH_EVERY_S, OTHERS_EVERY_S, RIVAL_EVERY_S, CHECK_EVERY_S] = [1, 1, 0.4, 3];
// Those chores take a frame's time again, so a slow device does them less often.
const FRAMES_BETWEEN_CHORES = 3;
// A lost patient is looked for where they were, for this long.
const RETRIED_S = 0.5;
// A fit is doubted if the detector has the body turned by this much more, in radians.
const DOUBTED_TURN = 0.7;
// The landmark network also finds bodies in furniture, and where somebody was, but is unsure of them.
const LEAST_SURENESS = 0.4;

export interface Vision {
  detect(picture: Picture, view: Region): Promise<Region[]>;
  fit(picture: Picture, region: Region): Promise<Body | undefined>;
}

export function visionOf({ detector, landmarks }: Networks): Vision {
  return {
    detect: (picture, view) => detect(detector, picture, view),
    fit: (picture, region) => fit(landmarks, picture, region),
  };
}

export class Pipeline {
  private readonly choice: Choice;
  private looks = 0;
  private trackedAt = 0;
  private framesSinceChore = 0;
  private searchedAt = -Infinity;
  private checkedAt = -Infinity;

  /** `stance` is the exercise's, if that is known. */
  constructor(
    private readonly vision: Vision,
    stance?: Stance,
  ) {
    this.choice = new Choice(stance);
  }

  /** Empty if the patient is not seen. Times must rise. */
  async track(picture: Picture, t_s: number): Promise<Landmark[]> {
    const { choice } = this;
    const { patient } = choice;
    if (patient && this.trackedAt - patient.seenAt <= RETRIED_S) {
      const body = await this.vision.fit(picture, patient.region);
      if (body && !choice.hasSlipped(body, picture)) patient.see(body, t_s);
    }
    if (patient?.seenAt !== t_s) await this.lookForPatient(picture, t_s);
    else if (this.framesSinceChore++ >= FRAMES_BETWEEN_CHORES) {
      await this.doChore(patient, picture, t_s);
    }
    choice.decide(picture, t_s);
    this.trackedAt = t_s;
    return choice.patient?.seenAt === t_s ? choice.patient.body.landmarks : [];
  }

  private async lookForPatient(picture: Picture, t_s: number): Promise<void> {
    const due = this.choice.others.find((other) => this.dueAt(other) <= t_s);
    if (due) await this.revisit(due, picture, t_s);
    // Each one who is found is covered, which may bring out another.
    for (let found = 0; found < MOST_OTHERS && (await this.search(picture, t_s)); ) found++;
    this.looks++;
  }

  /** The one that has been due for longest, if any is. */
  private async doChore(patient: Person, picture: Picture, t_s: number): Promise<void> {
    const [searchAt, checkAt] = [this.searchedAt + SEARCH_EVERY_S, this.checkedAt + CHECK_EVERY_S];
    const first = Math.min(searchAt, checkAt, ...this.choice.others.map((one) => this.dueAt(one)));
    if (first > t_s) return;
    this.framesSinceChore = 0;
    const other = this.choice.others.find((one) => this.dueAt(one) === first);
    if (other) await this.revisit(other, picture, t_s);
    else if (checkAt === first) await this.check(patient, picture, t_s);
    else {
      await this.search(picture, t_s);
      this.looks++;
    }
  }

  private dueAt(other: Person): number {
    return other.seenAt + (other === this.choice.rival?.person ? RIVAL_EVERY_S : OTHERS_EVERY_S);
  }

  private async revisit(other: Person, picture: Picture, t_s: number): Promise<void> {
    const body = await this.vision.fit(picture, other.region);
    const rest = this.inView(t_s).filter((person) => person !== other);
    const isReal = body && body.sureness >= LEAST_SURENESS;
    if (isReal && !rest.some((person) => person.covers(body))) other.see(body, t_s);
    else this.choice.others = this.choice.others.filter((person) => person !== other);
  }

  /** Whether it found somebody new. */
  private async search(picture: Picture, t_s: number): Promise<boolean> {
    this.searchedAt = t_s;
    const known = this.inView(t_s);
    const bodies = known.map(({ body }) => body);
    const found = await this.vision.detect(without(picture, bodies), viewOf(picture, this.looks));
    // A covered body's legs are often taken for a person, and must not hide a real one.
    for (const region of found.slice(0, 2)) {
      const body = await this.vision.fit(picture, region);
      if (!body || known.some((person) => person.covers(body))) continue;
      if (known.length && body.sureness < LEAST_SURENESS) continue;
      this.choice.others.push(new Person(body, t_s));
      return true;
    }
    return false;
  }

  /** The landmark network can hold on to a fit that has a lying body upright, or head to foot. */
  private async check(patient: Person, picture: Picture, t_s: number): Promise<void> {
    this.checkedAt = t_s;
    const { region } = patient;
    const found = await this.vision.detect(picture, { ...region, turn: 0 });
    const near = found.find((one) => distance(one, region) < region.size / 4);
    if (!near || Math.cos(near.turn - region.turn) > Math.cos(DOUBTED_TURN)) return;
    const body = await this.vision.fit(picture, near);
    if (body && body.sureness > patient.body.sureness) this.choice.patient = new Person(body, t_s);
  }

  private inView(t_s: number): Person[] {
    const { patient, others } = this.choice;
    return patient?.seenAt === t_s ? [patient, ...others] : others;
  }
}
