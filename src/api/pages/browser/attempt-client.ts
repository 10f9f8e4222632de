import type { AnswerOrNone } from '#records/attempts/merge.ts';

export type Answer = AnswerOrNone;

export interface Status {
  state: string;
  end_at: string | null;
  server_time: string;
  answers?: Record<string, Answer>;
}

/** `refused` will never work as it is; `over` means that the attempt takes no more answers. */
export type Outcome = Status | 'unreachable' | 'refused' | 'over';

const TIMEOUT_MS = 15_000;

/** Browsers refuse `keepalive` requests above 64 kB in all, and two may be under way. */
const MOST_BYTES_KEPT_ALIVE = 32_000;

/** The attempt API. No call throws. */
export class AttemptClient {
  constructor(
    private readonly api: string,
    private readonly token: string,
  ) {}

  async call(method: string, path: string, payload?: object): Promise<Outcome> {
    const body = payload && JSON.stringify(payload);
    try {
      const response = await fetch(this.api + path, {
        method,
        headers: { Authorization: `Bearer ${this.token}`, 'Content-Type': 'application/json' },
        body,
        // A save goes on after its tab has closed.
        keepalive: body !== undefined && new Blob([body]).size < MOST_BYTES_KEPT_ALIVE,
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      if (response.ok) return (await response.json()) as Status;
      if (response.status === 409) return 'over';
      return response.status === 400 || response.status === 413 ? 'refused' : 'unreachable';
    } catch {
      return 'unreachable';
    }
  }
}
