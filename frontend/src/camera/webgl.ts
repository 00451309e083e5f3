// For the hand tracker and the panorama. The pose tracker needs no WebGL.
import { Trouble } from "../session/source";
import { graphics } from "../shared/graphics";

export function checkGraphics(): void {
  if (graphics() === "none") {
    throw new Trouble(
      gettext(
        "This browser cannot follow movement, because WebGL is switched off. Try Chrome, Edge or Firefox.",
      ),
    );
  }
}
