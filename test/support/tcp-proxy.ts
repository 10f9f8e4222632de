import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';

/** A way to a loopback server that can be cut, mended, and pointed elsewhere for new connections. */
export async function proxyTo(url: string) {
  const sockets = new Set<Socket>();
  const server = createServer((near) => {
    proxy.connections += 1;
    const far = connect(proxy.target, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => undefined)
        .on('close', () => to.destroy())
        .pipe(to);
    }
  });
  const port = await freePort();
  const proxy = {
    url: Object.assign(new URL(url), { port }).href,
    target: Number(new URL(url).port),
    connections: 0,
    mend: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    cut() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  await proxy.mend();
  onTestFinished(proxy.cut);
  return proxy;
}
