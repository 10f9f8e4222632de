import { within } from '#platform/timing/within.ts';
import { type Courier, deliver, Postponed, type TryReport } from './deliver.ts';
import type { Claim, Send } from './delivery.ts';

const PATIENCE_MS = 1000;

interface Handful {
  claims: Claim[];
  startedAt: number;
  /** Hears whose request is about to be made. */
  onTurn: (claim: Claim) => void;
}

/**
 * Tries several deliveries, which share their statements, with one request open at a time.
 * Those behind a request that hangs or fails go back in line untried.
 */
export async function deliverInSingleFile(
  parts: Parameters<typeof deliver>[0],
  courier: Courier,
  { claims, startedAt, onTurn }: Handful,
): Promise<TryReport[]> {
  let ahead: Promise<unknown> = Promise.resolve();
  let hasFailed = false;

  function sendFor(claim: Claim): Send {
    // A carrier may need several requests, and may follow up on one that failed.
    let hasBegun = false;
    const sendInTurn: Send = async (request, deadline) => {
      await within(PATIENCE_MS, ahead).catch(() => Promise.reject(new Postponed()));
      if (hasFailed && !hasBegun) throw new Postponed();
      hasBegun = true;
      onTurn(claim);
      const exchange = await courier.send(request, deadline);
      hasFailed ||= exchange.status === null || exchange.status >= 400;
      return exchange;
    };
    return (request, deadline) => {
      const sent = sendInTurn(request, deadline);
      ahead = Promise.allSettled([ahead, sent]);
      return sent;
    };
  }

  const tried = claims.map((claim) =>
    deliver(parts, { ...courier, send: sendFor(claim) }, { claim, startedAt }),
  );
  await Promise.allSettled(tried);
  return Promise.all(tried);
}
