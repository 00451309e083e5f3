// The colour of somebody's clothes, which tells two people apart when they cross.
import { type Body, HIP, KNEE, type Landmark, SHOULDER } from "./landmarks";
import { mean, pairOf } from "./person";
import type { Picture } from "./region";

/** The mean red, green and blue of their top, and then of their thighs. */
export type Clothes = number[];

/** In levels of colour. One person's clothes vary about this much as they move. */
export const OTHER_CLOTHES = 35;

export function clothesOf({ width, height, pixels }: Picture, body: Body): Clothes {
  const depth = pixels.length / (width * height);
  const within = (value: number, limit: number): number =>
    Math.min(Math.max(Math.floor(value), 0), limit - 1);
  return [SHOULDER, KNEE].flatMap((end) => {
    const spots = pairOf(body, HIP).flatMap((hip, side) => {
      const { x, y } = pairOf(body, end)[side] as Landmark;
      return [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8].map((share) => {
        const row = within(hip.y + share * (y - hip.y), height);
        return (row * width + within(hip.x + share * (x - hip.x), width)) * depth;
      });
    });
    return [0, 1, 2].map((colour) => mean(spots.map((at) => pixels[at + colour] as number)));
  });
}

export function contrast(a: Clothes, b: Clothes): number {
  return Math.sqrt(mean(a.map((level, k) => (level - (b[k] as number)) ** 2)));
}
