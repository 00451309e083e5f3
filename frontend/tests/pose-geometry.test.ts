import { describe, expect, test } from "vitest";
import { CHANNELS, csvLine, valuesOf } from "../src/camera/pose/channels";
import { detect } from "../src/camera/pose/detector";
import { type Body, fit } from "../src/camera/pose/landmarks";
import { cut, inPicture, regionAround } from "../src/camera/pose/region";
import { viewOf } from "../src/camera/pose/search";
import { SteadyRegion } from "../src/camera/pose/steadying";

const near = (x: number, y: number) => ({ x: expect.closeTo(x, 2), y: expect.closeTo(y, 2) });
const BLANK = { width: 4, height: 2, pixels: new Uint8Array(24) };

describe("a region", () => {
  const pictureOf = (depth: number) => ({
    ...{ width: 2, height: 2 },
    pixels: Uint8Array.from([0, 51, 102, 255].flatMap((red) => [red, 0, 0, 255].slice(0, depth))),
  });
  const reds = (values: Float32Array) =>
    [...values].filter((_, k) => k % 3 === 0).map((value) => Math.round(100 * value) + 0);
  const WHOLE = { x: 1, y: 1, size: 2, turn: 0 };
  const INPUT = { side: 2, black: 0, outside: "edge" } as const;

  test.each([
    [0, -40],
    [40, 0],
    [-24, 32],
  ])("has the crown straight above the hips when that is at %i, %i", (x, y) => {
    const region = regionAround({ x: 100, y: 50 }, { x: 100 + x, y: 50 + y });
    expect(region.size).toBeCloseTo(100);
    expect(inPicture(region, 0.5, 0.1)).toEqual(near(100 + x, 50 + y));
  });

  test.each([3, 4])("is cut pixel for pixel, from %i bytes to a pixel", (depth) => {
    expect(reds(cut(pictureOf(depth), WHOLE, INPUT))).toEqual([0, 20, 40, 100]);
    const turned = { ...WHOLE, turn: Math.PI / 2 };
    expect(reds(cut(pictureOf(depth), turned, INPUT))).toEqual([20, 100, 0, 40]);
    expect(reds(cut(pictureOf(depth), WHOLE, { ...INPUT, side: 1 }))).toEqual([40]);
  });

  test("past the picture repeats the edge, or is black", () => {
    const beyond = { ...WHOLE, x: 2 };
    expect(reds(cut(pictureOf(3), beyond, INPUT))).toEqual([20, 20, 100, 100]);
    const padded = { side: 2, black: -1, outside: "black" } as const;
    expect(reds(cut(pictureOf(3), beyond, padded))).toEqual([-60, -100, 100, -100]);
  });

  test("is steady through jitter, and keeps up with a squat", () => {
    const at = (y: number) => ({ hips: { x: 0, y }, crown: { x: 0, y: y - 150 } }) as Body;
    const steady = new SteadyRegion();
    const still = Array.from({ length: 30 }, (_, k) => steady.after(at(k % 2 ? 2 : 0), k / 15).y);
    expect(Math.max(...still.slice(20)) - Math.min(...still.slice(20))).toBeLessThan(0.5);
    const down = Array.from({ length: 15 }, (_, k) => steady.after(at(7 * k), 2 + k / 15).y);
    expect(7 * 14 - (down[14] as number)).toBeLessThan(8);
  });

  test("for searching comes round to both ends of the picture, and to both its sides", () => {
    const picture = { ...BLANK, width: 640, height: 360 };
    const views = Array.from({ length: 10 }, (_, look) => viewOf(picture, look));
    for (const x of [180, 320, 460])
      expect(views).toContainEqual({ x, y: 180, size: 360, turn: 0 });
    expect(new Set(views.map(({ turn }) => Math.sign(turn))).size).toBe(3);
  });
});

describe("the detector", () => {
  /** Each guess is an anchor, its logit, and how far right of the anchor the hips are. */
  function found(guesses: number[][], turn = 0) {
    const [offsets, logits] = [new Float32Array(2254 * 12), new Float32Array(2254).fill(-9)];
    for (const [anchor = 0, logit = 0, right = 0] of guesses) {
      offsets.set([0, 0, 20, 20, right, 40, right, -10], 12 * anchor);
      logits[anchor] = logit;
    }
    return detect(async () => [offsets, logits], BLANK, { x: 224, y: 224, size: 448, turn });
  }

  test.each([
    [0, 8, 8],
    [2 * 29, 24, 24],
    [1568, 16, 16],
    [2253, 416, 416],
  ])("puts anchor %i at %i, %i", async (anchor, x, y) => {
    const size = expect.closeTo(250);
    expect(await found([[anchor, 3]])).toEqual([{ ...near(x, y + 80), size, turn: 0 }]);
  });

  test("averages the guesses at one face, keeps a second face, and drops a weak one", async () => {
    const regions = await found([
      [2253, 1],
      [0, 3, 0],
      [1, 3, 10],
      [800, -0.1],
    ]);
    expect(regions).toMatchObject([near(18, 88), near(416, 496)]);
  });

  test("turns back what it found in a turned picture", async () => {
    const turn = expect.closeTo(Math.PI / 2);
    expect(await found([[0, 3]], Math.PI / 2)).toMatchObject([{ ...near(360, 8), turn }]);
  });
});

describe("the landmarks", () => {
  function fitted({ presence = 1, heat = -20, turn = 0 }) {
    const [points, world] = [new Float32Array(195), new Float32Array(117)];
    const heatmap = new Float32Array(64 * 64 * 39).fill(-20);
    points.set([128, 64, 0, 0, 0], 5 * 11);
    world.set([0.1, -0.5, 0.2], 3 * 11);
    heatmap[(17 * 64 + 34) * 39 + 11] = heat;
    const outputs = [points, Float32Array.of(presence), heatmap, world];
    return fit(async () => outputs, BLANK, { x: 200, y: 100, size: 128, turn });
  }

  test("are nobody's when the network doubts that anybody is there", async () => {
    expect(await fitted({ presence: 0.49 })).toBeUndefined();
  });

  test("move to the heat, if it is strong", async () => {
    expect((await fitted({ heat: -1 }))?.landmarks[11]).toMatchObject(near(200, 68));
    expect((await fitted({ heat: 4 }))?.landmarks[11]).toMatchObject(near(204, 70));
  });

  test("of somebody lying are turned back, and recorded with Y up and Z to the camera", async () => {
    const { landmarks } = (await fitted({ turn: Math.PI / 2 })) as Body;
    const values = valuesOf({ width: 400, height: 200, landmarks });
    const first = CHANNELS.indexOf("left_shoulder.x");
    expect(values.slice(first, first + 6)).toEqual([0.5, -0.1, -0.2, 0.5, 0.58, 0.5]);
  });

  test("are blank in a recording when nobody is seen", () => {
    const line = csvLine(0.5, { width: 400, height: 200, landmarks: [] });
    expect(line).toBe(`0.5000${",".repeat(CHANNELS.length)}2`);
  });
});
