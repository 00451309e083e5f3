// Stands in for the browser's on-device recogniser, whose languages cannot be downloaded in a test.
window.recognisers = [];
window.SpeechRecognition = class {
  static async available({ processLocally }) {
    return !processLocally || localStorage.downloaded ? "available" : "downloadable";
  }
  static async install() {
    localStorage.downloaded = navigator.userActivation.isActive ? "yes" : "";
    return true;
  }
  results = [];
  start() {
    this.isOn = true;
    recognisers.push(this);
    setTimeout(() => this.onstart?.());
  }
  abort() {
    this.isOn = false;
  }
};
SpeechRecognition.prototype.processLocally = false;

// Word by word, and then once more as settled.
window.hear = (text) => {
  const recogniser = recognisers.at(-1);
  const [words, resultIndex] = [text.split(" "), recogniser.results.length];
  for (let count = 1; count <= words.length + 1; count++) {
    const heard = [{ transcript: words.slice(0, count).join(" ") }];
    recogniser.results[resultIndex] = Object.assign(heard, { isFinal: count > words.length });
    recogniser.onresult?.({ resultIndex, results: recogniser.results });
  }
};
