// Stands in for the pose tracker's worker, and replays simulated landmarks: `rest`, or a repetition
// that the test queued. Each answer carries a serial number, so that a lost or doubled frame shows.
window.queued = [];
window.RealWorker ??= Worker;
window.Worker = class {
  constructor(address, options) {
    if (!String(address).endsWith("/pose/worker.js")) return new RealWorker(address, options);
  }
  terminate() {}
  postMessage({ picture }) {
    this.onmessage({ data: { landmarks: picture ? this.landmarksIn(picture) : [] } });
  }
  landmarksIn({ width, height }) {
    const now = performance.now();
    if (!this.clip || now - this.began >= this.clip.length * 50) {
      this.clip = window.queued.shift();
      this.began = now;
    }
    const frame = this.clip?.[Math.floor((now - this.began) / 50)] ?? window.rest;
    const serial = Number(sessionStorage.serial ?? 0) + 1;
    sessionStorage.serial = serial;
    return frame.map(([x, y, z, c, u, v], k) => ({
      x: u * width,
      y: v * height,
      visibility: k === 19 ? serial : c,
      world: [x, -y, -z],
    }));
  }
};
