// An emulated headset. `play` moves the head and both controllers through frames of 30 a second.
window.headset = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: false });
headset.installRuntime({ forceInstall: true });
// The emulator calls every position a guess, which a real headset says only of a lost controller.
window.isGuessing = false;
Object.defineProperty(XRPose.prototype, "emulatedPosition", { get: () => isGuessing });
const parts = [headset, headset.controllers.left, headset.controllers.right];
window.pose = (frame) => {
  parts.forEach((part, k) => {
    const [x, y, z, qw, qx, qy, qz] = frame.slice(7 * k);
    part.position.set(x, y, z);
    part.quaternion.set(qx, qy, qz, qw);
  });
};
window.play = (frames) =>
  new Promise((resolve) => {
    const began = performance.now();
    const timer = setInterval(() => {
      const frame = frames[Math.floor((performance.now() - began) * 0.03)];
      pose(frame ?? frames.at(-1));
      if (!frame) resolve(clearInterval(timer));
    }, 10);
  });
