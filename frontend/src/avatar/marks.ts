// Which segments a fault is shown on.
import { type Segment, SIDES, type Side } from "./pose";

export interface Marked {
  part: string;
  side: Side | null;
}

// The ring goes round the origin of the first.
const CENTRAL: Record<string, Segment[]> = {
  trunk: ["chest", "lumbar"],
  pelvis: ["pelvis"],
  neck: ["head", "neck"],
};
const SIDED: Record<string, string[]> = {
  shoulder: ["upper_arm", "clavicle"],
  arm: ["forearm", "upper_arm", "hand"],
  elbow: ["forearm", "upper_arm"],
  hand: ["hand", "forearm"],
  hip: ["thigh"],
  leg: ["shin", "thigh", "foot", "toes"],
  knee: ["shin", "thigh"],
  ankle: ["foot", "toes"],
};

/** A list of segments for each place that is marked. */
export function segmentsOf(marked: Marked | null): Segment[][] {
  if (!marked) return [];
  const [central, sided] = [CENTRAL[marked.part], SIDED[marked.part]];
  if (!sided) return central ? [central] : [];
  const sides = marked.side ? [marked.side] : SIDES;
  return sides.map((side) => sided.map((name) => `${side}_${name}` as Segment));
}
