import { Socket } from 'node:net';
import type { Intake } from '../port.ts';
import { CONNECTION, tell } from './messages.ts';

/** The connections that a supervisor accepts at `url`, and hands to this process. */
export function handedConnections(url: string): Intake {
  const sockets = new Set<Socket>();
  let isClosing = false;

  return {
    open(server) {
      // An HTTP server begins to watch for slow and idle connections at this event.
      server.emit('listening');
      process.on('message', (message, socket) => {
        if (message !== CONNECTION) return;
        // The socket is missing when this process is out of descriptors.
        const isTaken = socket instanceof Socket && !isClosing;
        void tell({ type: isTaken ? 'taken' : 'declined' });
        if (!(socket instanceof Socket)) return;
        if (!isTaken) {
          socket.destroy();
          return;
        }
        sockets.add(socket.once('close', () => sockets.delete(socket)));
        // As an HTTP server sets up the sockets that it accepts itself.
        socket.allowHalfOpen = true;
        server.emit('connection', socket.setNoDelay());
      });
      return Promise.resolve(url);
    },
    close() {
      isClosing = true;
      return Promise.all(
        [...sockets].map((socket) => new Promise((resolve) => socket.once('close', resolve))),
      );
    },
  };
}
