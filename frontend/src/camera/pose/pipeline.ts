// Pixels and a time in, the patient's landmarks out.
import { detect } from "./detector";
import { fit, type Landmark } from "./landmarks";
import type { Networks } from "./network";
import type { Picture, Region } from "./region";
import { SteadyRegion } from "./steadying";

export class Pipeline {
  private region: Region | undefined;
  private steady = new SteadyRegion();

  constructor(private readonly networks: Networks) {}

  async track(picture: Picture, t_s: number): Promise<Landmark[]> {
    const { width, height } = picture;
    const whole = { x: width / 2, y: height / 2, size: Math.max(width, height), turn: 0 };
    const region = this.region ?? (await detect(this.networks.detector, picture, whole))[0];
    const body = region && (await fit(this.networks.landmarks, picture, region));
    if (!body) this.steady = new SteadyRegion();
    this.region = body && this.steady.after(body, t_s);
    return body?.landmarks ?? [];
  }
}
