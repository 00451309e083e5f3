// BlazePose's detector: finds faces, and says from each where its body should be.
import { type Network, sigmoid } from "./network";
import { cut, type Input, inPicture, type Picture, type Region, regionAround } from "./region";

const INPUT: Input = { side: 224, black: -1, outside: "black" };
// Cells along a side, and anchors in a cell.
const GRIDS = [
  [28, 2],
  [14, 2],
  [7, 6],
] as const;
// An anchor's values: the face's centre, width and height, and then four points, of which the
// first two are the hips and the crown. All are in input pixels, and places are from the anchor.
const VALUES = 12;
const [LEAST_SCORE, SAME_FACE_OVERLAP] = [0.5, 0.3];

const ANCHORS = GRIDS.flatMap(([cells, each]) =>
  Array.from({ length: cells * cells * each }, (_, k) => {
    const cell = Math.floor(k / each);
    return [((cell % cells) + 0.5) / cells, (Math.floor(cell / cells) + 0.5) / cells] as const;
  }),
);

type Shape = [number, number, number, number, number, number, number, number];
interface Guess {
  score: number;
  shape: Shape;
}

/** The region of each person who is seen in `view`, the surest first. */
export async function detect(network: Network, picture: Picture, view: Region): Promise<Region[]> {
  const [offsets, logits] = await network(cut(picture, view, INPUT));
  return merged(guesses(offsets as Float32Array, logits as Float32Array)).map((shape) =>
    regionAround(inPicture(view, shape[4], shape[5]), inPicture(view, shape[6], shape[7])),
  );
}

function guesses(offsets: Float32Array, logits: Float32Array): Guess[] {
  return ANCHORS.flatMap(([x, y], k) => {
    const score = sigmoid(logits[k] as number);
    if (!(score >= LEAST_SCORE)) return [];
    const shape = [x, y, 0, 0, x, y, x, y].map(
      (origin, n) => origin + (offsets[k * VALUES + n] as number) / INPUT.side,
    );
    return [{ score, shape: shape as Shape }];
  });
}

/** Weighted non-maximum suppression: the guesses at one face are averaged. */
function merged(all: Guess[]): Shape[] {
  const [best, ...others] = [...all].sort((a, b) => b.score - a.score);
  if (!best) return [];
  const isSame = ({ shape }: Guess): boolean => overlap(shape, best.shape) > SAME_FACE_OVERLAP;
  const same = [best, ...others.filter(isSame)];
  const total = same.reduce((sum, { score }) => sum + score, 0);
  const mean = best.shape.map((_, n) =>
    same.reduce((sum, { score, shape }) => sum + (score / total) * (shape[n] as number), 0),
  );
  return [mean as Shape, ...merged(others.filter((guess) => !isSame(guess)))];
}

/** Intersection over union, of two faces. */
function overlap([ax, ay, aw, ah]: Shape, [bx, by, bw, bh]: Shape): number {
  const shared = (apart: number, a: number, b: number): number =>
    Math.max(0, Math.min(a, b, (a + b) / 2 - Math.abs(apart)));
  const both = shared(ax - bx, aw, bw) * shared(ay - by, ah, bh);
  return both / (aw * ah + bw * bh - both);
}
