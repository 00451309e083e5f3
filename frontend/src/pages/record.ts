import { Trouble } from "../exercise/source";
import { Webcam } from "../exercise/webcam";
import { byId, csrfToken, setText } from "../shared/dom";

const [COUNTDOWN_S, AT_REST_S, RECORDING_S] = [8, 1, 20];

interface Clip {
  name: "body";
  channels: string[];
  t_s: number[];
  values: number[][];
}

function prompt(text: string, secondsLeft?: number): void {
  setText(byId("prompt"), text);
  byId("prompt").hidden = !text;
  setText(byId("timer"), secondsLeft === undefined ? "" : String(Math.ceil(secondsLeft)));
}

async function film(): Promise<Clip> {
  let fail: (trouble: Trouble) => void = () => {};
  const webcam = await Webcam.open(byId<HTMLVideoElement>("camera"), (trouble) => fail(trouble));
  const clip: Clip = { name: "body", channels: webcam.channels, t_s: [], values: [] };
  let first: number | undefined;
  return new Promise<Clip>((resolve, reject) => {
    fail = reject;
    webcam.start((capturedAt, values) => {
      first ??= performance.now();
      const t = (capturedAt - first) / 1000 - COUNTDOWN_S;
      if (t < 0) prompt(gettext("Get into the start position."), -t);
      else prompt(gettext("Begin. At least three times."), RECORDING_S - t);
      if (t >= -AT_REST_S) {
        clip.t_s.push(t + AT_REST_S);
        clip.values.push(values);
      }
      if (t >= RECORDING_S) resolve(clip);
    });
  }).finally(() => webcam.stop());
}

async function makeExercise(): Promise<void> {
  prompt(gettext("Getting the camera ready…"));
  const body = JSON.stringify(await film());
  prompt(gettext("Measuring…"));
  const headers = { "X-CSRFToken": csrfToken(), "Content-Type": "application/json" };
  const answer = await (await fetch(location.pathname, { method: "POST", headers, body })).json();
  if (answer.error) throw new Trouble(answer.error);
  location.assign(answer.next);
}

const start = byId<HTMLButtonElement>("start");
start.disabled = false;
start.addEventListener("click", () => {
  start.disabled = byId("trouble").hidden = true;
  makeExercise().catch((error) => {
    prompt("");
    const unsent = gettext("The recording did not reach the server. Check your connection.");
    byId("trouble").textContent = error instanceof Trouble ? error.message : unsent;
    start.disabled = byId("trouble").hidden = false;
  });
});
