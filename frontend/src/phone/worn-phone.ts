// The phone that shows the page, as the exercise's worn sensor.
import type { Pose } from "../avatar/pose";
import { type Source, Trouble } from "../session/source";
import { askPermission, CHANNELS, senseMotion } from "./motion";

const FIRST_WITHIN_MS = 3000;
const [SILENT_MS, WATCH_MS] = [1000, 100];
const NO_POSE: Pose = new Map();

export class WornPhone implements Source {
  readonly channels = CHANNELS;
  private onReading: (at: number, values: number[]) => void = () => {};
  private timer = 0;

  /** Call it from a tap. */
  static async open(): Promise<WornPhone> {
    if (!(await askPermission())) {
      throw new Trouble(
        gettext(
          "This phone may not use its motion sensors. Close the browser fully, open it again, and choose Allow.",
        ),
      );
    }
    const phone = new WornPhone();
    const silent = gettext("This phone's motion sensors send nothing. Use the camera instead.");
    await new Promise((resolve, reject) => {
      phone.onReading = resolve;
      senseMotion((at, values) => phone.onReading(at, values));
      setTimeout(reject, FIRST_WITHIN_MS, new Trouble(silent));
    });
    return phone;
  }

  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void {
    let heardAt = performance.now();
    this.onReading = (at, values): void => {
      heardAt = performance.now();
      onFrame(at, values, NO_POSE);
    };
    // Empty frames make the coach say that the sensor has stopped. With none, it would say nothing.
    this.timer = window.setInterval(() => {
      if (performance.now() - heardAt > SILENT_MS) onFrame(performance.now(), [], NO_POSE);
    }, WATCH_MS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.onReading = (): void => {};
  }
}
