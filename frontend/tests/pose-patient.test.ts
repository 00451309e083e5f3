import { expect, test } from "vitest";
import { type Actor, followed } from "./support/room";

const waving = (t_s: number) => (1 - Math.cos(2 * t_s)) / 2;
const patient = (more: Partial<Actor> = {}) => ({ name: "patient", x: 0.5, shade: 30, ...more });
const carer = (more: Partial<Actor> = {}) => ({ name: "carer", x: 0.2, shade: 200, ...more });

test("somebody alone is followed in every frame, at little extra cost", async () => {
  const seen = await followed(6, (t) => [patient({ x: 0.1 + t / 10, arm: waving(t) })]);
  expect(seen.between(0)).toEqual(["patient"]);
  expect(seen.runsPerFrame).toBeLessThan(1.25);
});

test("somebody alone is taken back at once, wherever and in whatever light", async () => {
  const seen = await followed(7, (t) => [
    t < 5 ? patient() : t >= 6 && patient({ x: 0.2, shade: 220 }),
  ]);
  expect([seen.between(5, 6), seen.between(6)]).toEqual([["nobody"], ["patient"]]);
});

test.each([
  ["central", carer(), patient()],
  ["larger", carer({ x: 0.4, tall: 0.4 }), patient({ x: 0.65 })],
])("of two in the first frame, the %s one is chosen", async (_, ...actors) => {
  expect((await followed(3, () => actors)).between(0)).toEqual(["patient"]);
});

test("a carer who was seen first gives way to the patient", async () => {
  const seen = await followed(12, (t) => [carer(), t >= 5 && patient({ arm: waving(t) })]);
  expect([seen.between(0, 5), seen.between(9)]).toEqual([["carer"], ["patient"]]);
});

test("a carer who stands in the middle gives way to somebody lying, if the exercise is", async () => {
  const scene = (t: number) => [carer({ x: 0.5 }), t >= 2 && patient({ x: 0.4, isLying: true })];
  expect((await followed(8, scene, "lying")).between(6)).toEqual(["patient"]);
  expect((await followed(8, scene, "standing")).between(0)).toEqual(["carer"]);
});

test("a patient who holds still is kept, beside a carer who gestures", async () => {
  const scene = (t: number) => [patient({ x: 0.42 }), t > 3 && carer({ x: 0.62, arm: waving(t) })];
  expect((await followed(15, scene)).between(0)).toEqual(["patient"]);
});

test("a patient who has exercised is kept in a rest, from a nearer and more central carer", async () => {
  const seen = await followed(25, (t) => [
    patient({ x: 0.3, tall: 0.7, arm: t < 12 ? waving(t) : 0 }),
    t > 12 && carer({ x: 0.55, tall: 0.95, arm: waving(t) }),
  ]);
  expect(seen.between(0)).toEqual(["patient"]);
});

test("a carer who walks in front is never reported", async () => {
  const seen = await followed(14, (t) => [
    patient({ arm: waving(t) }),
    t > 5 && carer({ x: Math.min(0.1 + (t - 5) / 10, 0.8), tall: 0.9 }),
  ]);
  expect([seen.between(0), seen.between(11)]).toEqual([["patient", "nobody"], ["patient"]]);
});

test("a much nearer carer is not reported while they hide the patient", async () => {
  const seen = await followed(12, (t) => [
    (t < 5 || t >= 8) && patient({ tall: 0.4 }),
    t > 2 && carer({ x: t < 5 || t >= 8 ? 0.15 : 0.5, tall: 0.95 }),
  ]);
  expect([seen.between(0), seen.between(10)]).toEqual([["patient", "nobody"], ["patient"]]);
});

test("a carer who stays near the camera gives way to a distant patient who exercises", async () => {
  const seen = await followed(12, (t) => [
    carer({ x: 0.18, tall: 0.9 }),
    t >= 2 && patient({ tall: 0.43, arm: waving(t) }),
  ]);
  expect(seen.between(9)).toEqual(["patient"]);
});

test("a slip onto a carer in the same clothes is put right", async () => {
  const seen = await followed(18, (t) => [
    patient({ arm: waving(t) }),
    t > 5 && carer({ x: Math.min(0.1 + (t - 5) / 10, 0.8), shade: 31 }),
  ]);
  expect([seen.between(10, 11), seen.between(15)]).toEqual([["carer"], ["patient"]]);
});

test("a carer is not reported while the patient is briefly out of sight", async () => {
  const seen = await followed(10, (t) => [carer(), (t < 4 || t >= 8) && patient()]);
  expect([seen.between(4, 8), seen.between(8)]).toEqual([["nobody"], ["patient"]]);
});

test("a body that was fitted head to foot is turned round", async () => {
  const seen = await followed(4, (t) => [patient({ isLying: true, isMisread: t === 0 })]);
  expect([seen.between(0, 0.25), seen.between(1)]).toEqual([["a wrong fit"], ["patient"]]);
});
