import type { Body, Landmark } from "../../src/camera/pose/landmarks";
import type { Stance } from "../../src/camera/pose/person";
import { Pipeline, type Vision } from "../../src/camera/pose/pipeline";
import { distance, type Picture, regionAround } from "../../src/camera/pose/region";

const [WIDTH, HEIGHT, RATE_HZ] = [80, 60, 8];

/** `x` and `tall` are shares of the picture. `arm` is how far the hands are raised, from 0 to 1. */
export interface Actor {
  name: string;
  x: number;
  shade: number;
  tall?: number;
  arm?: number;
  isLying?: boolean;
  /** The detector has them the wrong way round, and a fit that starts so stays so. */
  isMisread?: boolean;
}

function bodyOf({ x, tall = 0.8, arm = 0, isLying }: Actor, isFlipped = false): Body {
  const [hips, span] = [{ x: x * WIDTH, y: (isLying ? 0.85 : 0.5) * HEIGHT }, tall * HEIGHT];
  const at = (side: number, below: number): Landmark => {
    const along = isFlipped ? -below : below;
    const [right, down] = isLying ? [along, side] : [side, along];
    const place = { x: hips.x + right * span, y: hips.y + down * span };
    return { ...place, visibility: 1, world: [1.7 * right, 1.7 * down, 0] };
  };
  const hand = -0.5 * arm;
  const pairs = [-0.3, -0.15, hand, hand, hand, hand, 0, 0.23, 0.46, 0.48, 0.5];
  const landmarks = [
    ...Array(11).fill(at(0, -0.42)),
    ...pairs.flatMap((below) => [at(0.05, below), at(-0.05, below)]),
  ];
  return { landmarks, hips, crown: at(0, -0.5), sureness: isFlipped ? 0.35 : 0.8 };
}

function pictureOf(actors: Actor[]): Picture {
  const pixels = new Uint8Array(WIDTH * HEIGHT * 3).fill(255);
  for (const actor of actors) {
    const { landmarks } = bodyOf(actor);
    const [xs, ys] = [landmarks.map(({ x }) => x), landmarks.map(({ y }) => y)];
    const [left, right] = [Math.max(Math.min(...xs) - 2, 0), Math.min(Math.max(...xs) + 2, WIDTH)];
    for (let row = Math.max(Math.min(...ys) | 0, 0); row < Math.max(...ys); row++) {
      pixels.fill(actor.shade, 3 * (row * WIDTH + (left | 0)), 3 * (row * WIDTH + (right | 0)));
    }
  }
  return { width: WIDTH, height: HEIGHT, pixels };
}

/**
 * Plays a scene to the pipeline, with networks that have the real ones' habits: the detector
 * reports one face, and a fit goes to whoever is in front. Later actors are in front.
 */
export async function followed(
  seconds: number,
  scene: (t_s: number) => (Actor | false)[],
  stance?: Stance,
) {
  let actors: Actor[] = [];
  let runs = 0;
  const vision: Vision = {
    async detect({ pixels }) {
      runs++;
      const seen = actors.find((actor) => {
        const { x, y } = bodyOf(actor).landmarks[0] as Landmark;
        return pixels[3 * ((y | 0) * WIDTH + (x | 0))] === actor.shade;
      });
      const body = seen && bodyOf(seen, seen.isMisread);
      return body ? [regionAround(body.hips, body.crown)] : [];
    },
    async fit(_, region) {
      runs++;
      const seen = actors.findLast((one) => distance(bodyOf(one).hips, region) < region.size / 8);
      if (!seen) return undefined;
      return bodyOf(seen, Math.cos(region.turn - (seen.isLying ? -Math.PI / 2 : 0)) < 0);
    },
  };
  const pipeline = new Pipeline(vision, stance);
  const names: string[] = [];
  for (let t_s = 0; t_s < seconds; t_s += 1 / RATE_HZ) {
    actors = scene(t_s).filter((actor) => actor !== false);
    const [nose] = await pipeline.track(pictureOf(actors), t_s);
    const seen =
      nose && actors.find((one) => !distance(bodyOf(one).landmarks[0] as Landmark, nose));
    names.push(nose ? (seen?.name ?? "a wrong fit") : "nobody");
  }
  return {
    runsPerFrame: runs / names.length,
    between: (from: number, to = seconds) => [
      ...new Set(names.slice(from * RATE_HZ, to * RATE_HZ)),
    ],
  };
}
