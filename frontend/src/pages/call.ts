// The page of a video visit.
import { byId, embedded } from "../shared/dom";
import { allowSleep, stayAwake } from "../shared/wake-lock";
import { Call } from "../visit/call";
import { forgetJoined, type Joined, recallJoined, rememberJoined } from "../visit/joined";
import { openMedia } from "../visit/media";
import { endingFor, PatientExercise } from "../visit/patient-exercise";
import type { Setup } from "../visit/protocol";
import { play, showCall, showOver, showPart } from "../visit/room";
import { TherapistExercise } from "../visit/therapist-exercise";

const setup = embedded<Setup>("setup");
const choices: Joined = recallJoined(setup.visit) ?? { isMuted: false, isCameraOff: false };
let stream: MediaStream | null = null;
let isOver = false;

async function join(): Promise<void> {
  showPart("room");
  stayAwake();
  const call: Call = new Call(setup.visit, !setup.is_patient, {
    received: play,
    measured: (measured) => exercise instanceof TherapistExercise && exercise.measured(measured),
    changed(): void {
      showCall(call, setup);
      exercise.update();
      // Talking to a patient, or waiting for one who is due, is not being idle.
      if (call.isConnected || call.absence === "awaited") dispatchEvent(new Event("activity"));
    },
    over(reason): void {
      isOver = true;
      forgetJoined();
      allowSleep();
      switchOff();
      showOver(reason, setup.is_patient, call.connectedS > 0);
      if (exercise instanceof TherapistExercise) return;
      byId("over-saving").hidden = false;
      exercise
        .stop(endingFor(reason))
        .then(() => byId("over-saving").toggleAttribute("hidden", true));
    },
  });
  const exercise = setup.is_patient
    ? new PatientExercise(call, setup)
    : new TherapistExercise(call);
  wireButtons(call);
  applyChoices(call);
  const media = await openMedia();
  stream = media.stream;
  if (isOver) return switchOff();
  byId<HTMLVideoElement>("own-picture").srcObject = stream;
  for (const track of stream?.getTracks() ?? []) {
    track.addEventListener("ended", () => {
      call.deviceTrouble = track.kind === "video" ? "camera_busy" : "no_microphone";
      applyChoices(call);
    });
  }
  applyChoices(call);
  call.use(media);
}

function wireButtons(call: Call): void {
  byId("hang-up").addEventListener("click", () => call.hangUp());
  for (const [id, choice] of [
    ["call-mute", "isMuted"],
    ["camera-off", "isCameraOff"],
  ] as const) {
    byId(id).addEventListener("click", () => {
      choices[choice] = !choices[choice];
      applyChoices(call);
    });
  }
}

function applyChoices(call: Call): void {
  const [sound, picture] = [stream?.getAudioTracks()[0], stream?.getVideoTracks()[0]];
  if (sound) sound.enabled = !choices.isMuted;
  if (picture) picture.enabled = !choices.isCameraOff;
  byId("call-mute").setAttribute("aria-pressed", String(choices.isMuted));
  byId("camera-off").setAttribute("aria-pressed", String(choices.isCameraOff));
  rememberJoined(setup.visit, choices);
  const has_picture = picture?.readyState === "live" && picture.enabled;
  call.tell({ is_muted: choices.isMuted, has_picture });
}

function switchOff(): void {
  for (const track of stream?.getTracks() ?? []) track.stop();
}

function joinAfresh(): void {
  rememberJoined(setup.visit, choices);
  location.reload();
}

byId("call-retry").addEventListener("click", joinAfresh);
byId("rejoin").addEventListener("click", joinAfresh);
byId("hear").addEventListener("click", () => {
  byId("hear").hidden = true;
  for (const id of ["their-sound", "their-picture"]) byId<HTMLMediaElement>(id).play();
});
// A page that comes back from the browser's history has lost its camera and its socket.
addEventListener("pageshow", (event) => event.persisted && location.reload());

if (setup.joins_at_once || recallJoined(setup.visit)) join();
else {
  byId("join").addEventListener("click", join, { once: true });
  byId("join").removeAttribute("disabled");
}
