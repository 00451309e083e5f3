// The page of a hand game.

import type { Side } from "../../avatar/pose";
import { HandCamera } from "../../camera/hand-camera";
import { voiceWithControl } from "../../listening/control";
import { wireControls } from "../../session/controls";
import { DeviceFeed } from "../../session/device-feed";
import { type Offer, offerDevices } from "../../session/device-offers";
import { PageFeed } from "../../session/page-feed";
import type { OpenFeed, Run } from "../../session/run";
import { explainTrouble, showScreen, wireRetry } from "../../session/screens";
import { Opener, type SessionSetup } from "../../session/start-or-resume";
import { byId, embedded } from "../../shared/dom";
import { stayAwake } from "../../shared/wake-lock";
import { sessionPath } from "../../stream/addresses";
import { askedFields, runActivity } from "../activities/running";
import type { Scene } from "./game-state";
import { GamePresenter } from "./presenter";
import { SheepScene } from "./sheep";
import { ShopScene } from "./shop";
import { Sounds } from "./sounds";
import type { Status, Table } from "./status";

interface Setup extends SessionSetup {
  game: Table["game"];
  side: Side;
  goal: number;
}

type BandOffer = Offer & { sensors?: string[] };

const setup = embedded<Setup>("setup");
const [voice, opener] = [voiceWithControl(), new Opener(setup)];
let camera: HandCamera | undefined;
let run: Run<Status> | undefined;

function showTrouble(error: unknown): void {
  run?.halt();
  camera?.stop();
  explainTrouble(error);
}

async function feedFor(device?: Offer): Promise<[string, OpenFeed]> {
  if (device) {
    byId("camera").remove();
    const [led, isResumed] = await opener.led(device, askedFields());
    return [led.session, (listener) => new DeviceFeed(led, isResumed, [], listener)];
  }
  const own = await HandCamera.open(byId<HTMLVideoElement>("camera"), setup.side, showTrouble);
  camera = own;
  const [ledger, outbox] = await opener.own(own.channels, askedFields());
  ledger.stream = `${setup.side}_hand`;
  return [
    ledger.session,
    (listener) => new PageFeed(own, sessionPath(ledger.session), ledger, outbox, listener),
  ];
}

async function start(device?: BandOffer): Promise<void> {
  voice.unlock();
  stayAwake();
  showScreen(device ? "connecting" : "loading");
  await opener.lock();
  const [[session, openFeed], sounds] = [await feedFor(device), new Sounds(voice)];
  const scene = new (setup.game === "sheep" ? SheepScene : ShopScene)(byId("scene"), sounds);
  const aims = { goal: setup.goal, sensors: device?.sensors ?? ["hand"] };
  const playing = new GamePresenter(scene as Scene<Table>, voice, sounds, aims);
  run = runActivity(session, openFeed, playing, showTrouble);
  wireControls(run);
  byId("finish").addEventListener("click", () => run?.end("completed"));
  const draw = (): void => {
    if (byId("live").hidden) return;
    playing.frame(performance.now());
    requestAnimationFrame(draw);
  };
  draw();
}

wireRetry();
byId("start").addEventListener("click", () => start().catch(showTrouble));
byId("start").removeAttribute("disabled");
offerDevices(setup.devices, setup.sensors_url, (device) => start(device).catch(showTrouble));
opener.mentionUnfinished();
