const RETRY_MS = 3000;

interface Waiting {
  format: 1;
  url: string;
  fields: Record<string, string>;
}

/** Labels on their way to the server. Each stays in this browser until it has been answered. */
export class MarkQueue {
  private readonly key: string;
  private waiting: Waiting[] = [];
  private sending: Promise<void> = Promise.resolve();
  onRefused = (_markKey: string, _reason: string): void => {};

  constructor(
    user: number,
    private readonly csrf: string,
  ) {
    this.key = `marks:${user}`;
    this.keep(() => {
      this.waiting = JSON.parse(localStorage.getItem(this.key) ?? "[]");
    });
  }

  add(url: string, fields: Record<string, string>): void {
    this.waiting.push({ format: 1, url, fields });
    this.save();
    this.flush();
  }

  /** Resolves after one try, whether or not that got through. */
  flush(): Promise<void> {
    this.sending = this.sending.then(async () => {
      for (let next = this.waiting[0]; next; next = this.waiting[0]) {
        if (!(await this.send(next))) return void setTimeout(() => this.flush(), RETRY_MS);
        this.waiting.shift();
        this.save();
      }
    });
    return this.sending;
  }

  private async send({ url, fields }: Waiting): Promise<boolean> {
    try {
      const response = await fetch(url, {
        method: "POST",
        headers: { "X-CSRFToken": this.csrf },
        body: new URLSearchParams(fields),
        signal: AbortSignal.timeout(2 * RETRY_MS),
      });
      if (response.status === 400) this.onRefused(fields.key ?? "", (await response.json()).error);
      return !response.redirected && (response.ok || [400, 404].includes(response.status));
    } catch {
      return false;
    }
  }

  private save(): void {
    this.keep(() =>
      this.waiting.length
        ? localStorage.setItem(this.key, JSON.stringify(this.waiting))
        : localStorage.removeItem(this.key),
    );
  }

  private keep(work: () => void): void {
    try {
      work();
    } catch (error) {
      // Where storage is refused, they live only in the page.
      console.warn(error);
    }
  }
}
