// Steadies the region from frame to frame, because a shaking region shakes the landmarks.
// They are not smoothed themselves: the engine filters them, and more would only add lag.
import { type Body, spanOf } from "./landmarks";
import { type Region, regionAround } from "./region";

// A one euro filter, with MediaPipe's settings. Speed is in bodies a second.
const [STILL_HZ, HZ_PER_SPEED, SPEED_HZ] = [0.01, 10, 1];

export class SteadyRegion {
  private last: { t_s: number; raw: number[]; speeds: number[]; steady: number[] } | undefined;

  after(body: Body, t_s: number): Region {
    const raw = [body.hips.x, body.hips.y, body.crown.x, body.crown.y];
    const last = this.last ?? { t_s, raw, speeds: [0, 0, 0, 0], steady: raw };
    const step_s = Math.max(t_s - last.t_s, 1e-3);
    const toward = (from: number | undefined, to: number, hz: number): number =>
      to + ((from as number) - to) / (1 + 2 * Math.PI * hz * step_s);
    const size = spanOf(body);
    const speeds = raw.map((value, k) =>
      toward(last.speeds[k], (value - (last.raw[k] as number)) / size / step_s, SPEED_HZ),
    );
    const steady = raw.map((value, k) =>
      toward(last.steady[k], value, STILL_HZ + HZ_PER_SPEED * Math.abs(speeds[k] as number)),
    );
    this.last = { t_s, raw, speeds, steady };
    const [x = 0, y = 0, crownX = 0, crownY = 0] = steady;
    return regionAround({ x, y }, { x: crownX, y: crownY });
  }
}
