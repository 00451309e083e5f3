import { beforeEach, expect, test, vi } from "vitest";
import { startBuilder } from "../src/builder/builder";
import { Rows } from "../src/builder/rows";
import { byId } from "../src/shared/dom";
import { pass, useFakeClock } from "./support/clock";
import { markupOf } from "./support/templates";

let delays: Record<string, number>;
let previews: FormData[];
let answeredFrom: string;

const card = (slug: string) => `<button data-add="${slug}"></button>`;
const rowFor = (
  slug: string,
) => `<li data-key="${slug}" data-exercise="${slug}" data-name="${slug}">
  <input type="hidden" name="rows" value="${slug}"><input type="checkbox" name="${slug}-remove">
  <button type="button" data-move="up"></button><button type="button" data-remove></button>
  <button type="button" data-undo></button><p data-summary></p><p data-warning></p>
  <input name="${slug}-sets"></li>`;
const find = <T extends HTMLElement>(selector: string) => document.querySelector(selector) as T;
const order = () => new FormData(byId<HTMLFormElement>("programme")).getAll("rows");

async function serve(address: string, options: { body?: FormData }) {
  const query = new URLSearchParams(address.split("?")[1]);
  const asked = query.get("exercise") ?? query.get("q") ?? "";
  if (options.body) previews.push(options.body);
  await new Promise((resolve) => setTimeout(resolve, delays[asked] ?? 10));
  const text = async () => (query.get("part") === "row" ? rowFor(asked) : card(asked));
  const json = async () => ({ rows: {}, total: `${options.body?.getAll("rows").length} rows` });
  return { ok: true, url: answeredFrom, text, json };
}

function press(selector: string, key: string, altKey = false) {
  const event = new KeyboardEvent("keydown", { key, altKey, bubbles: true, cancelable: true });
  find(selector).dispatchEvent(event);
  return event;
}

async function add(...slugs: string[]) {
  for (const slug of slugs) find(`[data-add=${slug}]`).click();
  await pass(900);
}

beforeEach(() => {
  useFakeClock();
  [delays, previews, answeredFrom] = [{}, [], "/builder/"];
  vi.stubGlobal("fetch", serve);
  document.body.innerHTML = markupOf("exercises/builder/page.html");
  byId("rows").replaceChildren();
  byId("programme").insertAdjacentHTML("afterbegin", '<input name="idempotency_key" value="k">');
  byId("found").innerHTML = ["a", "b", "c"].map(card).join("");
  startBuilder();
});

test("rows come in the order pressed, and a double click adds one", async () => {
  delays = { a: 300 };
  await add("a", "a", "b");
  expect(order()).toEqual(["a", "b"]);
  expect(byId("total").textContent).toBe("2 rows");
  expect(previews.some((body) => body.has("idempotency_key"))).toBe(false);
});

test("a button or the keyboard moves a row past those that are kept", async () => {
  await add("a", "b", "c");
  find("[data-key=b] [data-remove]").click();
  find("[data-key=c] [data-move]").click();
  expect(order()).toEqual(["b", "c", "a"]);
  press("[name=c-sets]", "ArrowDown", true);
  expect(order()).toEqual(["b", "a", "c"]);
  expect(byId("said").textContent).toBe("c is now number 2 of 2");
});

test("Enter in a dose saves nothing", async () => {
  await add("a");
  expect(press("[name=a-sets]", "Enter").defaultPrevented).toBe(true);
});

test("Enter in the search adds what was typed, and a late answer hides no newer one", async () => {
  delays = { slow: 400 };
  for (const words of ["slow", "quick"]) {
    find<HTMLInputElement>("[name=q]").value = words;
    byId("find").dispatchEvent(new Event("submit", { cancelable: true }));
  }
  await pass(900);
  expect(order()).toEqual(["slow", "quick"]);
  expect(find("#found [data-add]").dataset.add).toBe("quick");
});

test("being signed out keeps the work, and says what to do", async () => {
  await add("a");
  answeredFrom = "/sign-in/?next=/builder/";
  await add("b");
  expect(order()).toEqual(["a"]);
  expect(byId("trouble").textContent).toContain("Sign in again in another tab");
  expect(find("[data-add=b]").classList.contains("added")).toBe(false);
});

test("an error that its field shows is not shown again above it", async () => {
  await add("a");
  find("[data-key=a]").insertAdjacentHTML("beforeend", '<p class="field-error">Choose one.</p>');
  const isShown = (warning: string) => {
    new Rows(() => {}).show({ rows: { a: { summary: "", warning } }, total: "" });
    return !find("[data-warning]").hidden;
  };
  expect(["Side: Choose one.", "Sets: Too many."].map(isShown)).toEqual([false, true]);
});
