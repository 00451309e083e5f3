// The builder's list of rows: their order, removal and summaries.
import { byId, setText } from "../shared/dom";

export interface Preview {
  rows: Record<string, { summary: string; warning: string }>;
  total: string;
}

function inside<T extends HTMLElement = HTMLElement>(row: HTMLElement, selector: string): T {
  return row.querySelector(selector) as T;
}

const removal = (row: HTMLElement) => inside<HTMLInputElement>(row, "[name$=-remove]");

export class Rows {
  private readonly list = byId("rows");

  constructor(private readonly onChange: () => void) {
    this.list.addEventListener("click", ({ target }) => {
      const button = (target as Element).closest("button");
      const row = button?.closest<HTMLElement>("[data-key]");
      if (!button || !row) return;
      if (button.dataset.move) this.move(row, button.dataset.move === "up" ? -1 : 1);
      else this.setRemoved(row, "remove" in button.dataset);
    });
    this.list.addEventListener("keydown", (event) => {
      const target = event.target as HTMLElement;
      const row = target.closest<HTMLElement>("[data-key]");
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      // In a select, Alt with an arrow opens the list.
      if (row && step && event.altKey && !target.matches("select")) {
        event.preventDefault();
        this.move(row, step);
      }
      // Enter in a field would send the patient a programme that is half built.
      if (event.key === "Enter" && target.matches("input, select")) event.preventDefault();
    });
  }

  get all(): HTMLElement[] {
    return [...this.list.children] as HTMLElement[];
  }

  get kept(): HTMLElement[] {
    return this.all.filter((row) => !removal(row).checked);
  }

  add(html: string): HTMLElement {
    this.list.insertAdjacentHTML("beforeend", html);
    const row = this.list.lastElementChild as HTMLElement;
    this.say(gettext("Added: %s"), row);
    this.onChange();
    return row;
  }

  setRemoved(row: HTMLElement, isRemoved: boolean): void {
    removal(row).checked = isRemoved;
    inside(row, isRemoved ? "[data-undo]" : "[data-remove]").focus();
    this.say(isRemoved ? gettext("Removed: %s") : gettext("Added: %s"), row);
    this.onChange();
  }

  /** For the rows on which no side has been chosen yet. */
  chooseSide(side: string): void {
    for (const row of this.kept) {
      if (row.querySelector("[name$=-side]:checked")) continue;
      const choice = row.querySelector<HTMLInputElement>(`[name$=-side][value="${side}"]`);
      if (choice) choice.checked = true;
    }
  }

  show(preview: Preview): void {
    for (const row of this.all) {
      const words = preview.rows[row.dataset.key ?? ""];
      if (!words) continue;
      setText(inside(row, "[data-summary]"), words.summary);
      setText(inside(row, "[data-warning]"), words.warning);
      const errors = [...row.querySelectorAll(".field-error")];
      const isAtItsField = errors.some((error) => words.warning.endsWith(error.textContent ?? ""));
      inside(row, "[data-warning]").hidden = !words.warning || isAtItsField;
      if (words.summary) this.clearErrors(row);
    }
    setText(byId("total"), preview.total);
  }

  private clearErrors(row: HTMLElement): void {
    delete row.dataset.invalid;
    for (const error of row.querySelectorAll(".field-error")) error.remove();
    for (const field of row.querySelectorAll(".is-invalid")) {
      field.classList.remove("is-invalid");
      field.removeAttribute("aria-invalid");
    }
  }

  private move(row: HTMLElement, step: number): void {
    const neighbour = this.kept[this.kept.indexOf(row) + step];
    if (!neighbour) return;
    // Moving the row itself would take the focus out of it.
    if (step < 0) row.after(neighbour);
    else row.before(neighbour);
    row.scrollIntoView({ block: "nearest" });
    const place = [row.dataset.name ?? "", this.kept.indexOf(row) + 1, this.kept.length];
    setText(byId("said"), interpolate(gettext("%s is now number %s of %s"), place));
    this.onChange();
  }

  private say(words: string, row: HTMLElement): void {
    setText(byId("said"), interpolate(words, [row.dataset.name ?? ""]));
  }
}
