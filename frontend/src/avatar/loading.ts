// Shows the still picture at once, and loads three.js and the figure when the page is usable.
import { graphics } from "../shared/graphics";
import type { Demonstration } from "./pose";

export function showStill(host: HTMLElement, { still }: Demonstration, mirrored: boolean): void {
  if (!still) return;
  const picture = Object.assign(new Image(), { src: still, alt: "", className: "still" });
  picture.classList.toggle("mirrored", mirrored);
  picture.addEventListener("error", () => picture.remove());
  host.prepend(picture);
}

/** `open` imports what draws the figure. Null if it cannot be drawn; the host then says why. */
export async function loadFigure<Drawn>(
  host: HTMLElement,
  { figure }: Demonstration,
  open: (model: Promise<ArrayBuffer>) => Promise<Drawn>,
): Promise<Drawn | null> {
  await pageLoaded();
  if (graphics() === "none") {
    explain(host, gettext("This browser cannot draw the figure, because WebGL is switched off."));
    return null;
  }
  const model = download(figure.url);
  try {
    return (await Promise.all([open(model), model]))[0];
  } catch (error) {
    console.warn(error);
    explain(host, gettext("The moving figure did not load. Everything else works without it."));
    return null;
  }
}

async function download(address: string): Promise<ArrayBuffer> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered ${response.status}`);
  return response.arrayBuffer();
}

function pageLoaded(): Promise<unknown> {
  return new Promise((resolve) => {
    if (document.readyState === "complete") setTimeout(resolve);
    else addEventListener("load", resolve, { once: true });
  });
}

// The host also holds the page's timer and warnings.
function explain(host: HTMLElement, textContent: string): void {
  host.prepend(Object.assign(document.createElement("p"), { className: "no-figure", textContent }));
}
