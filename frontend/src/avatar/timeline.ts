// Where in its frames the demonstration is at each moment.
import type { Demonstration } from "./pose";

export interface Moment {
  /** A frame's index, or a place between two. */
  position: number;
  isHeld: boolean;
}

export function momentAt({ timeline, hold, top, last }: Demonstration, seconds: number): Moment {
  const t = seconds % (timeline.at(-1)?.[0] || 1);
  const next = timeline.findIndex(([at]) => at > t);
  const [from, to] = [timeline[next - 1], timeline[next]];
  if (!from || !to) return { position: 0, isHeld: false };
  const position = from[1] + ((to[1] - from[1]) * (t - from[0])) / (to[0] - from[0]);
  // An alternating movement has its second top one repetition later.
  const isTop = position % (last + 1) === top;
  return { position, isHeld: !!hold && from[1] === to[1] && isTop };
}

/** `led` is 0 at rest, 1 furthest, and 2 back again. An alternating scene has both sides. */
export function positionLed(scene: Demonstration, led: number, side?: string): number {
  const { top, last, frames, live } = scene;
  const first = side && side !== live.side && frames.length > last + 1 ? last + 1 : 0;
  return first + (led <= 1 ? led * top : top + (led - 1) * (last - top));
}

export function secondsToTop({ timeline, top }: Demonstration): number {
  const next = timeline.findIndex(([, position]) => position >= top);
  const [from, to] = [timeline[next - 1], timeline[next]];
  return from && to ? from[0] + ((to[0] - from[0]) * (top - from[1])) / (to[1] - from[1]) : 0;
}
