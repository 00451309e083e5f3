import { PerspectiveCamera, Vector3 } from "three";
import { describe, expect, test } from "vitest";
import { FIELD_DEG, Framing, hullOf } from "../src/avatar/framing";
import type { Point, Segment, Side } from "../src/avatar/pose";
import { type Retargeted, Retargeter } from "../src/avatar/retargeting/retargeter";
import { DEG, type Posed, SEGMENTS } from "../src/avatar/skeleton";
import { momentAt, positionLed } from "../src/avatar/timeline";
import { type Angles, body, box, followed, scene, seen, turned } from "./support/bodies";

const BED_M = 0.5;
const BED = box([0, 0.4, 0], [1, 0.2, 2.2]);
const SEAT = box([0, 0.42, -0.3], [0.42, 0.04, 0.44]);

const last = (shown: Retargeted[]): Retargeted => shown.at(-1) as Retargeted;
const degrees = (posed: Posed, segment: Segment, from: Point): number =>
  posed.direction(segment, 0, -1, 0).angleTo(new Vector3(...from)) / DEG;
const bend = (posed: Posed, side: Side): number =>
  degrees(posed, `${side}_shin`, posed.direction(`${side}_thigh`, 0, -1, 0).toArray());
const lowest = (posed: Posed): number =>
  Math.min(...hullOf(posed).map(({ center, radius }) => center.y - radius));

const legOut =
  (side: Side, most: number, more: Angles = {}) =>
  (share: number) =>
    body(
      { [`${side}_thigh`]: [0, 0, (side === "left" ? 1 : -1) * most * share], ...more },
      side === "left" ? "right_foot" : "left_foot",
      [side === "left" ? -0.09 : 0.09, 0.08, 0],
    );
const squat = (most: number) => (share: number) => {
  const knee = most * share;
  const leg = (side: Side): Angles => ({
    [`${side}_thigh`]: [-knee, 0, 0],
    [`${side}_shin`]: [knee, 0, 0],
    [`${side}_foot`]: [-0.35 * knee, 0, 0],
  });
  return body({ pelvis: [0.35 * knee, 0, 0], ...leg("left"), ...leg("right") });
};
const supine = (angles: Angles): Posed =>
  body({ pelvis: [-90, 0, 0], ...angles }, "pelvis", [0, BED_M + 0.12, 0]);
const legRaise = (most: number) => (share: number) =>
  supine({ right_thigh: [-most * share, 0, 0] });
const seated = (share: number): Posed =>
  body({
    left_thigh: [-90, 0, 0],
    left_shin: [90, 0, 0],
    right_thigh: [-90, 0, 0],
    right_shin: [90 - 85 * share, 0, 0],
  });

describe("standing", () => {
  const abduction = scene("standing", legOut("right", 30));

  test.each(["right", "left"] as const)(
    "lifting the %s leg leaves the other foot planted, and all in the picture",
    (side) => {
      const framing = new Framing(abduction.view, []);
      framing.aspect = 0.6;
      const camera = new PerspectiveCamera(FIELD_DEG, framing.aspect);
      const shown = followed(abduction, legOut(side, 55));
      for (const { posed } of shown) {
        expect(Math.abs(posed.at.pelvis.x)).toBeLessThan(0.1);
        framing.hold(posed, 0.1);
        camera.position.copy(framing.eye);
        camera.lookAt(framing.centre);
        camera.updateMatrixWorld();
        for (const { center } of hullOf(posed)) {
          const { x, y } = center.project(camera);
          expect(Math.max(Math.abs(x), Math.abs(y))).toBeLessThan(1);
        }
      }
      const [{ posed }, other] = [last(shown), side === "left" ? "right" : "left"] as const;
      expect(
        posed.at[`${other}_foot`].distanceTo(legOut(side, 0)(0).at[`${other}_foot`]),
      ).toBeLessThan(0.005);
      expect(degrees(posed, `${side}_thigh`, [0, -1, 0])).toBeCloseTo(55, -1);
    },
  );

  test.each([0, 70, 180])(
    "a noisy squat, seen from %s° and from above, keeps its depth and its feet",
    (yaw) => {
      const shown = followed(scene("standing", squat(70)), squat(95), {
        camera: turned(25, yaw, 0),
        noise: 0.012,
      }).slice(10);
      const [first] = shown as [Retargeted];
      for (const { posed } of shown) {
        for (const foot of ["left_foot", "right_foot"] as const) {
          expect(posed.at[foot].distanceTo(first.posed.at[foot])).toBeLessThan(0.01);
          expect(posed.direction(foot, 0, 1, 0).y).toBeGreaterThan(0.999);
        }
      }
      expect(degrees(first.posed, "chest", [0, -1, 0])).toBeLessThan(5);
      expect(Math.abs(bend(last(shown).posed, "left") - 95)).toBeLessThan(8);
    },
  );

  test("the supporting hand stays on the counter, and a lean is still shown", () => {
    const holding = legOut("right", 30, {
      left_upper_arm: [-10, 0, 15],
      left_forearm: [-45, 0, 0],
    });
    const counter = scene("standing", holding, [], ["left_hand"]);
    const shown = followed(counter, (share) =>
      legOut("right", 30, { lumbar: [0, 0, 14 * share] })(share),
    );
    for (const { posed } of shown) {
      expect(posed.at.left_hand.distanceTo(holding(0).at.left_hand)).toBeLessThan(0.01);
    }
    expect(degrees(last(shown).posed, "chest", [0, -1, 0])).toBeGreaterThan(8);
  });

  test("a leg that is not seen does as the demonstration does, and is said to be unseen", () => {
    const { posed, unseen } = last(
      followed(scene("standing", squat(70)), squat(70), { hidden: /left_(knee|ankle|foot)/ }),
    );
    expect(bend(posed, "left")).toBeCloseTo(70, -1);
    expect(unseen).toEqual(["left_thigh", "left_shin", "left_foot", "left_toes"]);
  });

  test("a knee never bends backward, and a noisy straight leg does not spin", () => {
    const backward = (share: number): Posed =>
      body({ right_thigh: [-40 * share, 0, 0], right_shin: [-30 * share, 0, 0] });
    for (const { posed } of followed(abduction, backward, { noise: 0.02 })) {
      expect(posed.direction("right_thigh", 1, 0, 0).x).toBeGreaterThan(0.93);
      expect(posed.local("right_shin").x * posed.local("right_shin").w).toBeGreaterThan(-0.01);
    }
  });

  test("somebody who sits for an arm exercise does not crouch on air", () => {
    const armUp = (share: number): Angles => ({ right_upper_arm: [0, 0, -12 - 150 * share] });
    const sitting = (share: number): Posed =>
      body({
        ...armUp(share),
        left_thigh: [-90, 0, 0],
        left_shin: [90, 0, 0],
        right_thigh: [-90, 0, 0],
        right_shin: [90, 0, 0],
      });
    const { posed } = last(
      followed(
        scene("standing", (share) => body(armUp(share))),
        sitting,
      ),
    );
    expect(posed.at.pelvis.y).toBeCloseTo(0.91, 1);
    expect(degrees(posed, "right_upper_arm", [0, -1, 0])).toBeCloseTo(162, -1);
  });

  test("somebody who has stepped up is on the step, though they stand as they did beside it", () => {
    const stepUp = (share: number): Posed => {
      const bent = (from: number): number =>
        70 * Math.sin(Math.PI * Math.min(1, Math.max(0, (share - from) / 0.6)));
      const [right, left] = [bent(0), bent(0.4)];
      const legs: Angles = {
        right_thigh: [-right, 0, 0],
        right_shin: [right, 0, 0],
        left_thigh: [-left, 0, 0],
        left_shin: [left, 0, 0],
      };
      return body(legs, "pelvis", [0, 0.91 + 0.15 * share, 0.35 * share]);
    };
    const step = scene("standing", stepUp, [box([0, 0.075, 0.42], [0.6, 0.15, 0.35])]);
    expect(
      last(followed(step, stepUp)).posed.at.left_foot.distanceTo(stepUp(1).at.left_foot),
    ).toBeLessThan(0.03);
  });

  test("a foot that kicks at the counter stops at its front", () => {
    const counter = scene("standing", legOut("right", 30), [box([0, 0.45, 0.6], [1.2, 0.9, 0.4])]);
    const { posed } = last(
      followed(counter, (share) => body({ right_thigh: [-40 * share, 0, 0] })),
    );
    expect(posed.at.right_toes.z).toBeLessThan(0.4);
  });
});

describe("lying", () => {
  const raise = scene("supine", legRaise(45), [BED]);

  test.each<Point>([
    [0, 90, 0],
    [0, -90, 0],
    [35, 50, 0],
    [0, 90, 90],
    [10, -90, 180],
  ])(
    "with the camera turned by %s°, %s° and %s°, they lie on the bed, and lift what they lift",
    (...turn) => {
      const shown = followed(raise, legRaise(60), { camera: turned(...turn), noise: 0.01 });
      for (const { posed } of shown) {
        expect(posed.at.head.distanceTo(legRaise(0)(0).at.head)).toBeLessThan(0.03);
        expect(posed.at.pelvis.y).toBeCloseTo(BED_M + 0.12, 1);
        expect(lowest(posed)).toBeGreaterThan(BED_M - 0.02);
      }
      expect(degrees(last(shown).posed, "right_thigh", [0, 0, 1])).toBeCloseTo(60, -1);
    },
  );

  test("limbs that are read as below the body stay on top of the mattress", () => {
    const sunk = (share: number): Posed =>
      supine({ right_thigh: [35 * share, 0, 0], left_upper_arm: [50 * share, 0, 12] });
    for (const { posed } of followed(raise, sunk))
      expect(lowest(posed)).toBeGreaterThan(BED_M - 0.02);
  });

  test("on the other side than the demonstration's, it is the upper leg that lifts", () => {
    const onSide = (up: Side) => (share: number) => {
      const sign = up === "left" ? 1 : -1;
      return body(
        { pelvis: [0, 0, 90 * sign], [`${up}_thigh`]: [0, 0, 35 * sign * share] },
        "pelvis",
        [0, BED_M + 0.19, 0],
      );
    };
    const lift = scene("side-lying", onSide("right"), [box([0, 0.4, 0], [2.2, 0.2, 1])]);
    for (const up of ["right", "left"] as const) {
      const { posed, isFlipped } = last(followed(lift, onSide(up)));
      expect(isFlipped).toBe(up === "left");
      expect(degrees(posed, "right_thigh", [0, 1, 0])).toBeCloseTo(55, -1);
    }
  });

  test("somebody who lies down in a seated exercise is on the floor, with no chair through them", () => {
    const sitting = scene("chair", seated, [SEAT]);
    const { posed, isDown } = last(followed(sitting, legRaise(20), { camera: turned(15, 70, 0) }));
    expect(isDown).toBe(true);
    expect(Math.abs(lowest(posed))).toBeLessThan(0.03);
    expect(Math.abs(posed.at.neck.y - posed.at.pelvis.y)).toBeLessThan(0.05);

    const upright = last(followed(sitting, seated, { camera: turned(15, 70, 0) }));
    expect(upright.isDown).toBe(false);
    expect(upright.posed.at.pelvis.distanceTo(seated(0).at.pelvis)).toBeLessThan(0.01);
    expect(bend(upright.posed, "right")).toBeLessThan(12);
  });
});

test("any joints at all, or none, give a whole figure", () => {
  for (const shown of [scene("standing", squat(70)), scene("supine", legRaise(45), [BED])]) {
    const retargeter = new Retargeter(shown);
    const heap = new Map(
      [...seen(squat(0)(0))].map(([joint]): [string, Point] => [joint, [0, 0, 0]]),
    );
    const wild = [/^$/, /hip/, /shoulder/, /left/, /knee|elbow/].flatMap((hidden) =>
      [0, 3, 3].map((noise) => seen(squat(60)(1), { hidden, noise })),
    );
    for (const pose of [new Map(), heap, ...wild]) {
      const { posed } = retargeter.follow(pose, 0.3);
      for (const one of SEGMENTS) expect(posed.at[one].length()).toBeLessThan(2.5);
    }
  }
});

test("the demonstration pauses at the top for a hold, and not for its rest", () => {
  const shown = scene("standing", squat(70));
  expect([1, 3, 7.5, 9].map((t) => momentAt(shown, t))).toEqual([
    { position: 5, isHeld: false },
    { position: 10, isHeld: true },
    { position: 20, isHeld: false },
    { position: 5, isHeld: false },
  ]);
  const alternating = { ...shown, frames: [...shown.frames, ...shown.frames] };
  expect(["right", "left"].map((side) => positionLed(alternating, 1, side))).toEqual([10, 31]);
});
