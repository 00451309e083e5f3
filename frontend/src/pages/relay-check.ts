// An admin's check of the relay: a call from this page to itself, which may go no other way.
import { byId } from "../shared/dom";
import { Peer } from "../visit/peer";

const LOOK_EVERY_MS = 200;

async function testCall(servers: RTCIceServer[]): Promise<string> {
  const listener = { changed: (): void => {}, received: (): void => {} };
  const end = (): Peer => new Peer("", 0, servers, new MediaStream(), listener, "relay");
  const [caller, called] = [end(), end()];
  try {
    caller.offer();
    while (!caller.isConnected || !called.isConnected) {
      if (caller.isSpent(false)) return caller.diagnosis() ?? "no_route";
      called.hear(caller.attempt(false), "offer");
      caller.hear(called.attempt(false), "answer");
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
    }
    return "works";
  } finally {
    caller.close();
    called.close();
  }
}

function show(verdict: string): void {
  for (const notice of byId("verdict").querySelectorAll<HTMLElement>("[data-when]"))
    notice.hidden = notice.dataset.when !== verdict;
}

testCall(JSON.parse(byId("ice-servers").textContent ?? "")).then(show, () => show("no_calls"));
