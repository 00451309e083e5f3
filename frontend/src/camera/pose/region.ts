// The turned square of a picture that a network is shown, and the way back from it.

/** Rows from the top, with three (RGB) or four (RGBA) bytes to a pixel. */
export interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array | Uint8ClampedArray;
}

export interface Point {
  x: number;
  y: number;
}

/** Its centre and side are in pixels. `turn` is clockwise in the picture, in radians. */
export interface Region extends Point {
  size: number;
  turn: number;
}

// The landmark network was trained with this much room around the body.
const ROOM = 1.25;

export function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function midpoint(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

/** Shows a body upright. `crown` is above the head, on the circle about `hips` that holds it all. */
export function regionAround(hips: Point, crown: Point): Region {
  const turn = Math.atan2(crown.x - hips.x, hips.y - crown.y);
  return { x: hips.x, y: hips.y, size: 2 * ROOM * distance(hips, crown), turn };
}

/** From shares of the region's side, counted from its top left, to the picture's pixels. */
export function inPicture({ x, y, size, turn }: Region, across: number, down: number): Point {
  const [right, below] = [(across - 0.5) * size, (down - 0.5) * size];
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  return { x: x + cos * right - sin * below, y: y + sin * right + cos * below };
}

/** What a network expects: its square's side, its value for black, and what lies past the edge. */
export interface Input {
  side: number;
  black: number;
  outside: "black" | "edge";
}

/** The region as RGB, with 1 for white, by bilinear interpolation. */
export function cut(picture: Picture, region: Region, input: Input): Float32Array<ArrayBuffer> {
  const { width, height, pixels } = picture;
  const { side, black } = input;
  const depth = pixels.length / (width * height);
  const [gain, isPadded] = [(1 - black) / 255, input.outside === "black"];
  const values = new Float32Array(side * side * 3).fill(black);
  const stepX = (Math.cos(region.turn) * region.size) / side;
  const stepY = (Math.sin(region.turn) * region.size) / side;
  for (let row = 0, at = 0; row < side; row++) {
    let { x, y } = inPicture(region, 0.5 / side, (row + 0.5) / side);
    for (let column = 0; column < side; column++, at += 3, x += stepX, y += stepY) {
      if (isPadded && (x < 0 || y < 0 || x > width || y > height)) continue;
      // A pixel's colour is that of its centre.
      const u = Math.min(Math.max(x - 0.5, 0), width - 1);
      const v = Math.min(Math.max(y - 0.5, 0), height - 1);
      const left = u | 0;
      const top = v | 0;
      const first = (top * width + left) * depth;
      const right = left < width - 1 ? depth : 0;
      const below = top < height - 1 ? depth * width : 0;
      for (let k = first; k < first + 3; k++) {
        const a = pixels[k] as number;
        const b = pixels[k + below] as number;
        const upper = a + (u - left) * ((pixels[k + right] as number) - a);
        const lower = b + (u - left) * ((pixels[k + below + right] as number) - b);
        values[at + k - first] = black + gain * (upper + (v - top) * (lower - upper));
      }
    }
  }
  return values;
}
