// How much somebody looks like the patient. Only differences between people matter.
import { type Clothes, clothesOf, contrast, OTHER_CLOTHES } from "./clothes";
import { spanOf } from "./landmarks";
import type { Person, Stance } from "./person";
import { distance, type Picture, type Point } from "./region";

// What each is worth at most. Size is worth 1 for each doubling, until the body is large enough.
const [CENTRAL, LYING, SEATED, MOVING, SURE, FAMILIAR] = [1.5, 1.5, 0.7, 0.6, 1, 1.5];
// Anywhere this near the middle is central, as a share of the picture's width.
const MIDDLE = 0.05;
// As a share of the picture's height. A carer is often nearer to the camera than that.
const LARGE_ENOUGH = 0.7;

export function meritOf(person: Person, { width, height }: Picture, stance?: Stance): number {
  const { body, stances, movement, stature, sureness } = person;
  const aside = Math.max(Math.abs(body.hips.x / width - 0.5) - MIDDLE, 0) / (0.5 - MIDDLE);
  const size = Math.log2(Math.min(stature / height / LARGE_ENOUGH, 1));
  const upright = Math.max(stances.standing, stances.seated);
  const posture = !stance
    ? 0
    : stance === "lying"
      ? LYING * stances.lying
      : (LYING - SEATED) * upright + SEATED * stances[stance];
  return size - CENTRAL * aside + posture + MOVING * movement + SURE * sureness;
}

// Exercising earns full trust. Merely being followed earns little: a carer is often seen first.
const [TRUSTED_AFTER_S, TRUST_WHEN_STILL] = [10, 0.2];
const REMEMBERED_S = 15;
// In body spans.
const OTHER_PLACE = 0.3;

/** Where the patient exercises and what they wear. It outlasts a slip onto somebody who passes. */
export class Familiarity {
  clothes: Clothes;
  private place: Point;
  private trust = 0;

  constructor({ body }: Person, picture: Picture) {
    [this.place, this.clothes] = [body.hips, clothesOf(picture, body)];
  }

  learn({ body, movement }: Person, picture: Picture, step_s: number): void {
    const toward = (from: number, to: number): number =>
      to + (from - to) * Math.exp(-step_s / REMEMBERED_S);
    this.place = { x: toward(this.place.x, body.hips.x), y: toward(this.place.y, body.hips.y) };
    this.clothes = clothesOf(picture, body).map((now, k) => toward(this.clothes[k] ?? now, now));
    const earned = this.trust < TRUST_WHEN_STILL ? 1 : movement;
    this.trust = Math.min(this.trust + (earned * step_s) / TRUSTED_AFTER_S, 1);
  }

  /** From 0 to 1. */
  likeness({ body }: Person, picture: Picture): number {
    const gaps = [
      distance(body.hips, this.place) / spanOf(body) / OTHER_PLACE,
      contrast(clothesOf(picture, body), this.clothes) / OTHER_CLOTHES,
    ];
    return gaps.reduce((sum, gap) => sum + Math.exp(-(gap ** 2)) / gaps.length, 0);
  }

  meritOf(person: Person, picture: Picture): number {
    return FAMILIAR * this.trust * this.likeness(person, picture);
  }
}
