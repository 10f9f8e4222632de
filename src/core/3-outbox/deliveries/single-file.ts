import { within } from '#platform/timing/within.ts';
import { Postponed } from '#outbox/deliveries/deliver.ts';

const PATIENCE_MS = 1000;

/** Makes requests one after the other. Those behind one that hangs are postponed, for another lane to take. */
export function inSingleFile(): <Result>(request: () => Promise<Result>) => Promise<Result> {
  let ahead: Promise<unknown> | undefined;
  return (request) => {
    const made = ahead
      ? within(PATIENCE_MS, ahead).then(request, () => Promise.reject(new Postponed()))
      : request();
    ahead = Promise.allSettled([ahead, made]);
    return made;
  };
}
