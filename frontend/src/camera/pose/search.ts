// What the detector is shown when it looks for people.
import { type Body, HIP, SHOULDER, spanOf } from "./landmarks";
import type { Picture, Region } from "./region";

// Round the head and trunk, in body spans.
const COVERED_BEYOND = 0.08;
const GREY = 128;

/**
 * Every other view is the whole picture. The rest are its parts, in which a distant face is large
 * enough, and the whole on either side, for somebody lying.
 */
export function viewOf({ width, height }: Picture, look: number): Region {
  const [long, short] = [Math.max(width, height), Math.min(width, height)];
  const whole = { x: width / 2, y: height / 2, size: long, turn: 0 };
  const part = (along: number): Region => ({
    x: short / 2 + along * (width - short),
    y: short / 2 + along * (height - short),
    size: short,
    turn: 0,
  });
  const turned = (turn: number): Region => ({ ...whole, turn });
  const rest = [part(0.5), turned(Math.PI / 2), part(0), turned(-Math.PI / 2), part(1)];
  return look % 2 ? (rest[((look - 1) / 2) % rest.length] as Region) : whole;
}

/** The detector seldom reports a second person, unless the first is covered up. */
export function without(picture: Picture, bodies: Body[]): Picture {
  if (!bodies.length) return picture;
  const { width, height } = picture;
  const pixels = new Uint8Array(picture.pixels);
  const depth = pixels.length / (width * height);
  for (const body of bodies) {
    const points = [
      ...body.landmarks.slice(0, SHOULDER + 2),
      ...body.landmarks.slice(HIP, HIP + 2),
    ];
    const beyond = COVERED_BEYOND * spanOf(body);
    const range = (axis: "x" | "y", limit: number): number[] => {
      const all = points.map((point) => point[axis]);
      const ends = [Math.min(...all) - beyond, Math.max(...all) + beyond];
      return ends.map((end) => Math.min(Math.max(Math.round(end), 0), limit));
    };
    const [[left = 0, right = 0], [top = 0, bottom = 0]] = [range("x", width), range("y", height)];
    for (let row = top; row < bottom; row++) {
      pixels.fill(GREY, (row * width + left) * depth, (row * width + right) * depth);
    }
  }
  return { width, height, pixels };
}
