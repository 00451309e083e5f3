// Fills a template that holds every state.

/** A part stays if all that its `data-if` lists is so. A name after `!` must not be. */
export function fill(
  root: ParentNode,
  facts: Record<string, unknown>,
  texts: Record<string, string | undefined>,
): void {
  const holds = (name: string): boolean =>
    name.startsWith("!") ? !facts[name.slice(1)] : Boolean(facts[name]);
  for (const part of root.querySelectorAll<HTMLElement>("[data-if]"))
    if (!part.dataset.if?.split(" ").every(holds)) part.remove();
  for (const part of root.querySelectorAll<HTMLElement>("[data-text]"))
    part.textContent = texts[part.dataset.text ?? ""] ?? "";
}
