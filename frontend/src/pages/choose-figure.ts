// The page for choosing a figure: its pictures take the skin tone that is picked.
import { byId } from "../shared/dom";

const form = byId<HTMLFormElement>("figure-form");

function showSkin(): void {
  for (const picture of form.querySelectorAll("img")) {
    const address = new URL(picture.src);
    address.searchParams.set("skin", String(new FormData(form).get("skin")));
    if (picture.src !== address.href) picture.src = address.href;
  }
}

form.addEventListener("change", showSkin);
// Coming back to the page restores what was picked.
addEventListener("pageshow", showSkin);
