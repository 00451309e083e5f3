// One WebRTC peer connection. A failed one is replaced, never repaired.
import type { Attempt } from "./protocol";

const MOST_CANDIDATES = 50;
const [FIRST_PATIENCE_MS, DROPPED_PATIENCE_MS, SHORTEST_ATTEMPT_MS] = [15_000, 6000, 4000];
// Browsers give a code from 700 up when no answer came at all.
const NO_ANSWER = 700;

export interface PeerListener {
  changed(): void;
  received(track: MediaStreamTrack): void;
}

export class Peer {
  private readonly connection: RTCPeerConnection;
  private readonly candidates: Attempt["candidates"] = [];
  private sdp = "";
  private taken = 0;
  private work: Promise<unknown> = Promise.resolve();
  private wasConnected = false;
  private isRefusedByRelay = false;
  private workedAt = performance.now();

  constructor(
    readonly to: string,
    readonly number: number,
    private readonly servers: RTCIceServer[],
    private readonly stream: MediaStream,
    private readonly listener: PeerListener,
    iceTransportPolicy: RTCIceTransportPolicy = "all",
  ) {
    const connection = new RTCPeerConnection({
      iceServers: servers,
      iceTransportPolicy,
      bundlePolicy: "max-bundle",
    });
    this.connection = connection;
    for (const track of stream.getTracks()) connection.addTrack(track, stream);
    connection.ontrack = ({ track }): void => listener.received(track);
    connection.onicecandidate = ({ candidate }): void => {
      if (candidate?.candidate) this.gathered(candidate);
    };
    connection.onicecandidateerror = ({ url, errorCode }): void => {
      this.isRefusedByRelay ||= url.startsWith("turn") && errorCode < NO_ANSWER;
    };
    connection.onconnectionstatechange = (): void => {
      this.wasConnected ||= this.isConnected;
      listener.changed();
    };
  }

  get isConnected(): boolean {
    return this.connection.connectionState === "connected";
  }

  offer(): void {
    // Somebody with no camera still wants to see.
    for (const kind of ["audio", "video"]) {
      if (!this.stream.getTracks().some((track) => track.kind === kind))
        this.connection.addTransceiver(kind, { direction: "recvonly" });
    }
    this.queue(() => this.describe());
  }

  /** The same attempt comes many times, with more candidates in it. */
  hear({ sdp, candidates }: Attempt, type: "offer" | "answer"): void {
    this.queue(async () => {
      if (!this.connection.remoteDescription) {
        if (!sdp) return;
        await this.connection.setRemoteDescription({ type, sdp });
        if (type === "offer") await this.describe();
      }
      for (const candidate of candidates.slice(this.taken)) {
        this.taken++;
        await this.connection.addIceCandidate(candidate).catch(console.warn);
      }
    });
  }

  attempt(isSettled: boolean): Attempt {
    const { to, number, sdp, candidates } = this;
    return isSettled ? { to, number, sdp: "", candidates: [] } : { to, number, sdp, candidates };
  }

  /** Ask often, saying whether the other side is connected too. */
  isSpent(isConnectedThere: boolean): boolean {
    if (this.isConnected && isConnectedThere) this.workedAt = performance.now();
    const waited = performance.now() - this.workedAt;
    if (this.connection.connectionState === "failed") return waited > SHORTEST_ATTEMPT_MS;
    return waited > (this.wasConnected ? DROPPED_PATIENCE_MS : FIRST_PATIENCE_MS);
  }

  /** Why it never connected, if the networks are to blame. */
  diagnosis(): string | null {
    if (this.wasConnected || !this.connection.remoteDescription) return null;
    const urls = this.servers.flatMap((server) => server.urls);
    if (!urls.some((url) => url.startsWith("turn"))) return "no_relay";
    if (this.candidates.some(({ candidate }) => isRelayed(candidate))) return "no_route";
    return this.isRefusedByRelay ? "relay_refused" : "relay_unreachable";
  }

  close(): void {
    this.connection.close();
  }

  /** The relay's candidates come last, and matter most, so some room is kept for them. */
  private gathered({ candidate, sdpMid }: RTCIceCandidate): void {
    if (this.candidates.length >= MOST_CANDIDATES - (isRelayed(candidate) ? 0 : 15)) return;
    this.candidates.push({ candidate, sdpMid });
    this.listener.changed();
  }

  private async describe(): Promise<void> {
    await this.connection.setLocalDescription();
    this.sdp = this.connection.localDescription?.sdp ?? "";
    this.listener.changed();
  }

  /** A step that fails leaves the attempt unconnected, so it is replaced. */
  private queue(step: () => Promise<void>): void {
    this.work = this.work.then(step).catch(console.warn);
  }
}

function isRelayed(candidate: string): boolean {
  return candidate.includes(" typ relay");
}
