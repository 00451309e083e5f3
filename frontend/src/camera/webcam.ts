// The webcam as a source of frames. Only joint positions and face measures leave the browser.
import type { Pose } from "../avatar/pose";
import { Face } from "../face/face";
import type { Source, Trouble } from "../session/source";
import { Camera } from "./camera";
import { CHANNELS, valuesOf } from "./pose/channels";
import { seenPose, Tracker } from "./tracker";

// A face is a small part of the picture, so measuring it takes more pixels than the body does.
const [BODY_PX, FACE_PX] = [640, 1280];

export class Webcam implements Source {
  readonly channels = CHANNELS;
  onFace: Source["onFace"];

  private constructor(
    private readonly video: HTMLVideoElement,
    private readonly camera: Camera,
    private readonly tracker: Tracker,
    private readonly face: Face | null,
  ) {}

  static async open(
    video: HTMLVideoElement,
    onTrouble: (trouble: Trouble) => void,
    { withFace = false, posture = "" } = {},
  ): Promise<Webcam> {
    const camera = await Camera.open(video, withFace ? FACE_PX : BODY_PX, onTrouble);
    const tracker = await camera.awaiting(Tracker.open(posture));
    return new Webcam(video, camera, tracker, withFace ? new Face(video) : null);
  }

  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void {
    this.camera.track(async (capturedAt) => {
      const sighting = await this.tracker.track(this.video, capturedAt / 1000);
      const values = valuesOf(sighting);
      onFrame(capturedAt, values, seenPose(values));
      this.face?.see(capturedAt, sighting, (face) => this.onFace?.(capturedAt, face));
    });
  }

  stop(): void {
    this.camera.stop();
    this.tracker.close();
    this.face?.stop();
  }
}
