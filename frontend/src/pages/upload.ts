// The page that uploads a recording, or tracks a video locally and uploads its joints.
import { trackVideo } from "../camera/video-file";
import { Trouble } from "../session/source";
import { byId, setText } from "../shared/dom";
import { stayAwake } from "../shared/wake-lock";

const form = byId<HTMLFormElement>("upload");
const input = byId<HTMLInputElement>("id_recording");
const { largest } = input.dataset;

function chosenVideo(): File | undefined {
  const file = input.files?.[0];
  const named = /\.(mp4|m4v|mov|webm|mkv|avi|3gp|wmv)$/i.test(file?.name ?? "");
  return file?.type.startsWith("video/") || named ? file : undefined;
}

function showTracking(isTracking: boolean): void {
  form.hidden = isTracking;
  byId("tracking").hidden = !isTracking;
  byId(isTracking ? "tracking" : "trouble").focus();
}

async function sendMovementOf(video: File): Promise<void> {
  byId("trouble").hidden = true;
  showTracking(true);
  stayAwake();
  const player = byId<HTMLVideoElement>("video");
  const table = await trackVideo(video, player, player.dataset.posture, (share) => {
    byId<HTMLProgressElement>("progress").value = share;
  });
  const chosen = new DataTransfer();
  chosen.items.add(new File([table], video.name, { type: "text/csv" }));
  input.files = chosen.files;
  form.submit();
}

input.addEventListener("change", () => {
  // A video is never sent, so its size does not matter.
  input.setCustomValidity("");
  input.dataset.largest = chosenVideo() ? "" : largest;
});
form.addEventListener("submit", (event) => {
  const video = chosenVideo();
  if (!video) return;
  event.preventDefault();
  sendMovementOf(video).catch((error) => {
    const failed = gettext("The video could not be followed. Reload this page, and try again.");
    setText(byId("trouble"), error instanceof Trouble ? error.message : failed);
    byId("trouble").hidden = false;
    showTracking(false);
  });
});
// Until now, a video would have been sent as it is.
byId("send").removeAttribute("disabled");
addEventListener("pageshow", (event) => event.persisted && location.reload());
