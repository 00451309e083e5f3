// Stands in for the pose tracker, and replays simulated landmarks: `rest`, or a repetition that
// the test queued. Each result carries a serial number, so that a lost or doubled frame shows.
window.queued = [];
window.Pose = class {
  setOptions() {}
  async initialize() {}
  onResults(listener) {
    this.listener = listener;
  }
  async send() {
    const now = performance.now();
    if (!this.clip || now - this.began >= this.clip.length * 50) {
      this.clip = window.queued.shift();
      this.began = now;
    }
    const frame = this.clip?.[Math.floor((now - this.began) / 50)] ?? window.rest;
    const serial = Number(sessionStorage.serial ?? 0) + 1;
    sessionStorage.serial = serial;
    this.listener({
      poseWorldLandmarks: frame.map(([x, y, z]) => ({ x, y: -y, z: -z })),
      poseLandmarks: frame.map(([, , , c, x, y], k) => ({ x, y, visibility: k === 19 ? serial : c })),
    });
  }
};
