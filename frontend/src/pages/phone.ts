// The page that makes a phone serve as a worn IMU.
import { askPermission, CHANNELS, needsPermission, senseMotion } from "../phone/motion";
import { type Assignment, Recorder, STREAM } from "../phone/recorder";
import { SignalMeter } from "../phone/signal-meter";
import { onSignOut } from "../portal/tabs";
import { byId } from "../shared/dom";
import { stayAwake } from "../shared/wake-lock";
import { SENSOR_LOCK } from "../stream/locks";
import { Outbox } from "../stream/outbox";
import { CONSENT_WITHDRAWN } from "../stream/protocol";
import { ReconnectingSocket } from "../stream/reconnecting-socket";

const TICK_MS = 1000;
const IDLE_REPORT_MS = 4000;
// With no server to say that the session is over, recording ends by itself.
const LONGEST_UNHEARD_MS = 10 * 60 * 1000;

type Told =
  | { type: "order"; checking: boolean; record: Assignment | null }
  | { type: "paired" }
  | { type: "error"; code: string };

const pulse = new SignalMeter();
let permission: "unasked" | "given" | "denied" = needsPermission() ? "unasked" : "given";

/** The page holds a text for each state, because a phone is not signed in to fetch translations. */
function show(state: string): void {
  for (const part of document.querySelectorAll<HTMLElement>("[data-state]"))
    part.hidden = part.dataset.state !== state;
}

/** Serves as a sensor. The function that it returns stops that for good, and says why. */
async function serve(): Promise<(state: string) => void> {
  const recorder = await Recorder.open(await Outbox.open());
  let [isChecking, isConnected, isAnswered] = [false, true, true];
  let [heardAt, reportedAt, reportedState] = [performance.now(), -Infinity, ""];
  const sensorState = (): string => (pulse.isAlive ? "ready" : "silent");

  const report = (): void => {
    const signal = isChecking || recorder.session ? pulse.signal : null;
    const streams = [{ name: STREAM, channels: CHANNELS, signal }];
    const sensors = [{ label: byId("phone").dataset.label, state: sensorState(), streams }];
    line.send({ type: "report", protocol: 1, sensors, session: recorder.session });
    [reportedAt, reportedState, isAnswered] = [performance.now(), sensorState(), false];
  };
  const state = (): string => {
    if (!pulse.isAlive) return permission === "given" ? "silent" : permission;
    if (recorder.session) return "recording";
    if (!isConnected) return "offline";
    return recorder.isSending ? "sending" : "ready";
  };
  const line: ReconnectingSocket<Told> = new ReconnectingSocket("/ws/devices/", {
    opened: report,
    lost(): void {
      isConnected = false;
    },
    heard(told): void {
      [heardAt, isConnected, isAnswered] = [performance.now(), true, true];
      if (told.type === "order") {
        line.isWorking();
        isChecking = told.checking;
        recorder.follow(told.record);
        show(state());
      } else if (told.type === "error" && told.code === "unpaired") stop("unpaired");
      else if (told.type === "error" && told.code === CONSENT_WITHDRAWN) {
        recorder.discard();
        stop("withdrawn");
      }
    },
  });
  const timer = window.setInterval(() => {
    line.watch(!isAnswered);
    if (performance.now() - heardAt > LONGEST_UNHEARD_MS) recorder.follow(null);
    const isDue = performance.now() - reportedAt > IDLE_REPORT_MS;
    if (isDue || isChecking || recorder.session || reportedState !== sensorState()) report();
    show(state());
  }, TICK_MS);
  const stop = (why: string): void => {
    clearInterval(timer);
    line.close();
    recorder.stop();
    show(why);
  };

  senseMotion((at, values) => {
    pulse.beat(at);
    recorder.push(at, values);
  });
  // Opened after the first readings, so that a working phone is never reported as silent.
  setTimeout(() => line.open(), 300);
  return stop;
}

byId("allow").addEventListener("click", async () => {
  permission = (await askPermission()) ? "given" : "denied";
});
addEventListener("pageshow", (event) => event.persisted && location.reload());
// The phone stays paired, and starts afresh with nothing kept.
onSignOut(() => location.reload());
stayAwake();

if (isSecureContext) {
  // Scanning the code again opens a new tab. It takes over, or both would number batches.
  let stop: ((state: string) => void) | undefined;
  navigator.locks
    .request(SENSOR_LOCK, { steal: true }, async () => {
      stop = await serve();
      return new Promise(() => {});
    })
    .catch(() => stop?.("elsewhere"));
} else show("insecure");
