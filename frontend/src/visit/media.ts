// Opens the camera and the microphone, or whichever of them works.
import { ignoreSilentSwitch } from "../shared/sound";

export interface Media {
  stream: MediaStream | null;
  trouble: string | null;
}

const video = { facingMode: "user", width: { ideal: 640 }, frameRate: { ideal: 30 } };
const audio = { echoCancellation: true, noiseSuppression: true };

export async function openMedia(): Promise<Media> {
  if (!isSecureContext) return { stream: null, trouble: "insecure" };
  if (!navigator.mediaDevices || !window.RTCPeerConnection)
    return { stream: null, trouble: "unsupported" };
  // It may have rung on this page.
  ignoreSilentSwitch(false);
  const both = await ask({ video, audio });
  if (typeof both !== "string") return { stream: both, trouble: null };
  const sound = await ask({ audio });
  if (typeof sound !== "string") return { stream: sound, trouble: `camera_${both}` };
  const picture = await ask({ video });
  if (typeof picture !== "string") return { stream: picture, trouble: "no_microphone" };
  return { stream: null, trouble: `devices_${sound === "missing" ? picture : sound}` };
}

async function ask(wanted: MediaStreamConstraints): Promise<MediaStream | string> {
  try {
    return await navigator.mediaDevices.getUserMedia(wanted);
  } catch (error) {
    const { name } = error as Error;
    if (name === "NotAllowedError" || name === "SecurityError") return "refused";
    return name === "NotFoundError" || name === "OverconstrainedError" ? "missing" : "busy";
  }
}
