// Counts the frames in which the page's tracker saw somebody, and the figure's drawings. With
// `isBaseline`, MediaPipe's own script tracks in the worker's place, on the main thread and the CPU.
window.counts = { tracked: 0, drawn: 0 };

const { clear } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.clear = function (mask) {
  const isShown = this.canvas.isConnected && !this.getParameter(this.FRAMEBUFFER_BINDING);
  if (isShown) counts.drawn++;
  clear.call(this, mask);
};

class Counted extends Worker {
  constructor(address) {
    super(address);
    this.addEventListener("message", ({ data }) => data.landmarks?.length && counts.tracked++);
  }
}

class Baseline {
  terminate() {}

  async postMessage({ picture }) {
    if (!picture) return this.start();
    this.size = picture;
    await this.pose.send({ image: document.getElementById("camera") });
  }

  async start() {
    await new Promise((onload) => {
      const src = "/baseline/pose.js";
      document.head.append(Object.assign(document.createElement("script"), { src, onload }));
    });
    this.pose = new Pose({ locateFile: (file) => `/baseline/${file}` });
    this.pose.setOptions({ modelComplexity: 1, smoothLandmarks: false, useCpuInference: true });
    this.pose.onResults((results) => this.answer(results));
    await this.pose.initialize();
    this.answer({});
  }

  answer({ poseLandmarks = [], poseWorldLandmarks }) {
    const landmarks = poseLandmarks.map(({ x, y, visibility }, k) => {
      const world = ["x", "y", "z"].map((axis) => poseWorldLandmarks[k][axis]);
      return { x: x * this.size.width, y: y * this.size.height, visibility, world };
    });
    if (landmarks.length) counts.tracked++;
    setTimeout(() => this.onmessage({ data: { landmarks } }));
  }
}

window.Worker = window.isBaseline ? Baseline : Counted;
