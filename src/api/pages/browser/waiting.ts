import { AttemptClient, type Link } from './attempt-client.ts';
import { Heartbeat } from './heartbeat.ts';
import { Herald } from './herald.ts';
import { ServerClock } from './server-clock.ts';

/** A page without questions hears announcements, and gives way to the exam when a pause ends. */
export function wait(root: HTMLElement): void {
  const link = JSON.parse(root.dataset.waiting ?? '') as Link;
  const client = new AttemptClient(link);
  const clock = new ServerClock();
  const herald = new Herald(root);
  clock.set(link);
  const heartbeat = new Heartbeat(client, clock, herald);
  addEventListener('submit', () => heartbeat.giveWay());
  client.listen((outcome) => {
    if (typeof outcome !== 'object') return;
    herald.show(outcome);
    if (!link.paused || outcome.paused) return;
    heartbeat.giveWay();
    location.reload();
  });
  void heartbeat.beat();
}
