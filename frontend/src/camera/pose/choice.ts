// Decides who the patient is, and keeps to them.
import { type Clothes, clothesOf, contrast, OTHER_CLOTHES } from "./clothes";
import { type Body, spanOf } from "./landmarks";
import { Familiarity, meritOf } from "./merit";
import type { Person, Stance } from "./person";
import type { Picture } from "./region";

// Somebody else takes over by leading by this much, for this long. One who passes by does not.
const [MARGIN, LEADING_S] = [0.3, 1.5];
// With others in view, a hidden patient is waited for this long.
const WAITED_S = 5;
// Somebody who was seen this lately may still be near.
const COMPANY_S = 3;
// Somebody this near to where the patient was may be hiding them. It is in their own spans.
const HIDING_WITHIN = 0.4;

export const MOST_OTHERS = 3;

export class Choice {
  patient: Person | undefined;
  others: Person[] = [];
  /** Somebody who looks more like the patient than the one who is followed does. */
  rival: { person: Person; since: number } | undefined;
  private familiarity: Familiarity | undefined;
  private accompaniedAt = -Infinity;
  private last = { merit: 0, t_s: 0 };
  /** What others wore, when they were lately seen beside the patient. */
  private company: { clothes: Clothes; t_s: number }[] = [];

  constructor(private readonly stance?: Stance) {}

  /** Call it after the sightings of each frame. A new patient is one who was seen in that frame. */
  decide(picture: Picture, t_s: number): void {
    const merit = (person: Person): number =>
      meritOf(person, picture, this.stance) + (this.familiarity?.meritOf(person, picture) ?? 0);
    const ranked = [...this.others].sort((a, b) => merit(b) - merit(a));
    this.others = ranked.slice(0, MOST_OTHERS);
    if (this.patient?.seenAt !== t_s) {
      const seen = ranked.filter(({ seenAt }) => seenAt === t_s);
      const heir = seen.find((person) => this.mayReplace(person, picture, t_s));
      if (heir) this.follow(heir, picture, t_s);
      return;
    }
    this.familiarity?.learn(this.patient, picture, t_s - this.last.t_s);
    this.last = { merit: merit(this.patient), t_s };
    this.noteCompany(this.patient, picture, t_s);
    const [best] = ranked;
    if (!best || merit(best) < this.last.merit + MARGIN) this.rival = undefined;
    else if (this.rival?.person !== best) this.rival = { person: best, since: t_s };
    else if (best.seenAt === t_s && t_s - this.rival.since >= LEADING_S) {
      this.others.push(this.patient);
      this.follow(best, picture, t_s);
    }
  }

  /** The landmark network goes off with whoever walks in front of the patient. */
  hasSlipped(body: Body, picture: Picture): boolean {
    const clothes = clothesOf(picture, body);
    const strangeness = this.strangeness(clothes);
    const isLike = (other: Clothes): boolean => contrast(clothes, other) < strangeness / 2;
    return strangeness > OTHER_CLOTHES && this.company.some((other) => isLike(other.clothes));
  }

  private noteCompany(patient: Person, picture: Picture, t_s: number): void {
    this.company = this.company.filter((other) => t_s - other.t_s <= COMPANY_S);
    for (const other of this.others.filter(({ seenAt }) => seenAt === t_s)) {
      [other.isBystander, this.accompaniedAt] = [true, t_s];
      const clothes = clothesOf(picture, other.body);
      const isDistinct = contrast(clothes, clothesOf(picture, patient.body)) > OTHER_CLOTHES;
      if (isDistinct) this.company.push({ clothes, t_s });
    }
  }

  private mayReplace(person: Person, picture: Picture, t_s: number): boolean {
    if (!this.patient || t_s - this.patient.seenAt > WAITED_S) return true;
    const { body, isBystander } = person;
    const hadCompany = this.patient.seenAt - this.accompaniedAt <= COMPANY_S;
    const isUnlike = this.strangeness(clothesOf(picture, body)) > OTHER_CLOTHES;
    if (!isBystander && !(hadCompany && isUnlike)) return true;
    const isHiding =
      Math.abs(body.hips.x - this.patient.body.hips.x) < HIDING_WITHIN * spanOf(body);
    return !isHiding && meritOf(person, picture, this.stance) > this.last.merit + MARGIN;
  }

  private strangeness(clothes: Clothes): number {
    return contrast(clothes, this.familiarity?.clothes ?? clothes);
  }

  private follow(person: Person, picture: Picture, t_s: number): void {
    const likeness = this.familiarity?.likeness(person, picture) ?? 0;
    if (likeness < 0.5) this.familiarity = new Familiarity(person, picture);
    const clothes = clothesOf(picture, person.body);
    this.company = this.company.filter((one) => contrast(one.clothes, clothes) > OTHER_CLOTHES);
    person.isBystander = false;
    this.others = this.others.filter((other) => other !== person);
    [this.patient, this.rival] = [person, undefined];
    this.last = { merit: meritOf(person, picture, this.stance), t_s };
  }
}
