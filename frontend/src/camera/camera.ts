// Opens the webcam, and passes its frames to a tracker one at a time.
import { Trouble } from "../session/source";
import { cameraStopped, eachFrame } from "./frames";

export class Camera {
  private readonly running = new AbortController();

  private constructor(
    private readonly video: HTMLVideoElement,
    private readonly stream: MediaStream,
    private readonly onTrouble: (trouble: Trouble) => void,
  ) {}

  static async open(
    video: HTMLVideoElement,
    width: number,
    onTrouble: (trouble: Trouble) => void,
  ): Promise<Camera> {
    return new Camera(video, await openCamera(video, width), onTrouble);
  }

  get isStopped(): boolean {
    return this.running.signal.aborted;
  }

  /** It is switched off if `work` fails. */
  awaiting<Value>(work: Promise<Value>): Promise<Value> {
    work.catch(() => this.stop());
    return work;
  }

  track(work: (capturedAt: number) => Promise<void>): void {
    const { signal } = this.running;
    const [camera] = this.stream.getVideoTracks();
    camera?.addEventListener("ended", () => this.onTrouble(cameraStopped()), { signal });
    eachFrame(this.video, signal, work, this.onTrouble);
  }

  stop(): void {
    this.running.abort();
    for (const track of this.stream.getTracks()) track.stop();
  }
}

async function openCamera(video: HTMLVideoElement, width: number): Promise<MediaStream> {
  if (!isSecureContext || !navigator.mediaDevices) {
    throw new Trouble(
      gettext(
        "Browsers allow the camera only on addresses that begin with https. Ask your clinic for the secure address.",
      ),
    );
  }
  let stream: MediaStream | undefined;
  try {
    stream = await navigator.mediaDevices.getUserMedia({
      video: { facingMode: "user", width: { ideal: width }, frameRate: { ideal: 30 } },
    });
    video.srcObject = stream;
    await video.play();
    return stream;
  } catch (error) {
    for (const track of stream?.getTracks() ?? []) track.stop();
    throw new Trouble(adviceOn((error as Error).name));
  }
}

function adviceOn(failure: string): string {
  switch (failure) {
    case "NotAllowedError":
    case "SecurityError":
      return gettext(
        "The camera is blocked for this page. Click the camera or padlock sign beside the address at the top of the window, allow the camera, and try again.",
      );
    case "NotFoundError":
    case "OverconstrainedError":
      return gettext(
        "No camera was found. Plug in a webcam, or open this page on a laptop, tablet or phone, and try again.",
      );
    default:
      return gettext(
        "The camera did not start. Close other programs that use it, such as a video call, and try again.",
      );
  }
}
