import { byId } from "../shared/dom";

/** Shows the health check's own form over the call. Resolves to whether it was answered. */
export async function askHealthCheck(
  url: string,
  next: string,
  onFlag: () => void,
): Promise<boolean> {
  const [dialog, host] = [byId<HTMLDialogElement>("call-check"), byId("call-check-form")];
  const address = `${url}?${new URLSearchParams({ next })}`;
  let isAnswered = false;

  async function show(response: Response): Promise<void> {
    isAnswered ||= response.redirected;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // After a red flag, it is the advice that comes back.
    const part = page.querySelector(response.redirected ? "main section.alarming" : "main > form");
    if (!part) return dialog.close();
    if (response.redirected) onFlag();
    for (const link of part.querySelectorAll<HTMLAnchorElement>("a[href^='/']"))
      link.target = "_blank";
    host.replaceChildren(part);
    if (!dialog.open) dialog.showModal();
    dialog.scrollTo(0, 0);
  }

  await show(await fetch(address));
  if (!dialog.open) throw new Error("The health check did not load");
  return new Promise((resolve, reject) => {
    host.onsubmit = (event): void => {
      event.preventDefault();
      const form = event.target as HTMLFormElement;
      const body = new FormData(form);
      form.inert = true;
      fetch(address, { method: "POST", body })
        .then(show)
        .catch((error) => {
          reject(error);
          dialog.close();
        });
    };
    dialog.onclose = (): void => resolve(isAnswered);
  });
}
