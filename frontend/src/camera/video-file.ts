// Tracks the pose in a video file and makes a recording CSV. No picture is sent.
import { Trouble } from "../session/source";
import { CSV_HEADER, csvLine } from "./pose/channels";
import { Tracker } from "./tracker";

const RATE_HZ = 15;
const LONGEST_MINUTES = 15;
const STALLED_MS = 30_000;

export async function trackVideo(
  file: File,
  video: HTMLVideoElement,
  posture: string | undefined,
  onProgress: (share: number) => void,
): Promise<string> {
  const lines = [CSV_HEADER];
  let tracker: Tracker | undefined;
  let seen = 0;
  try {
    const seconds = await open(file, video);
    tracker = await Tracker.open(posture);
    // Stepping, unlike playing, gives the same frames on a slow computer as on a fast one.
    for (let step = 0; (step + 0.25) / RATE_HZ < seconds; step++) {
      const t_s = (step + 0.25) / RATE_HZ;
      await seek(video, t_s);
      const sighting = await tracker.track(video, t_s);
      if (sighting.landmarks.length) seen++;
      lines.push(csvLine(t_s, sighting));
      onProgress(t_s / seconds);
    }
  } finally {
    tracker?.close();
    URL.revokeObjectURL(video.src);
  }
  if (!seen) throw new Trouble(gettext("Nobody can be seen in this video."));
  return lines.join("\n");
}

async function open(file: File, video: HTMLVideoElement): Promise<number> {
  video.src = URL.createObjectURL(file);
  const loaded = event(video, "loadeddata");
  // An iPhone reads no further than the metadata until it is told to. Saving power, it may not play.
  video.load();
  video.play().catch(() => {});
  await loaded.finally(() => video.pause());
  if (!video.videoWidth) throw unplayable();
  // A browser's own recording states no length until its end has been seen.
  if (!Number.isFinite(video.duration)) await seek(video, Number.MAX_SAFE_INTEGER);
  if (video.duration <= 60 * LONGEST_MINUTES) return video.duration;
  const words = gettext("This video lasts over %s minutes. Cut it down to the exercise.");
  throw new Trouble(interpolate(words, [LONGEST_MINUTES]));
}

function seek(video: HTMLVideoElement, t_s: number): Promise<void> {
  video.currentTime = t_s;
  return event(video, "seeked");
}

function event(video: HTMLVideoElement, name: "loadeddata" | "seeked"): Promise<void> {
  let timer = 0;
  return new Promise<void>((resolve, reject) => {
    // A hidden page's video waits for it to be shown.
    timer = window.setInterval(() => document.hidden || reject(unplayable()), STALLED_MS);
    video[`on${name}`] = (): void => resolve();
    video.onerror = (): void => reject(unplayable());
  }).finally(() => clearInterval(timer));
}

function unplayable(): Trouble {
  return new Trouble(
    gettext("This browser cannot play this video. Save it as MP4 (H.264), or try another browser."),
  );
}
