import { once } from 'node:events';
import { isIPv6, type Server } from 'node:net';
import { codeOf, messageOf, SetupError } from '#platform/errors.ts';
import type { Settings } from './settings.ts';

/** A hall of students connects at once. */
export const BACKLOG = 4096;

type Place = Pick<Settings, 'HOST' | 'PORT'>;

/** Where a server gets its connections from. */
export interface Intake {
  /** Answers with the URL at which this machine reaches the server. */
  open(server: Server): Promise<string>;
  /** Takes no new connection, and resolves when the open ones have ended. */
  close(server: Server): Promise<unknown>;
}

export function ownPort(place: Place): Intake {
  return {
    open: (server) => bind(server, place),
    close: (server) => new Promise((resolve) => server.close(resolve)),
  };
}

/** Answers with the port's URL on this machine. */
export async function bind(server: Server, { HOST: host, PORT: port }: Place): Promise<string> {
  await once(server.listen({ host, port, backlog: BACKLOG }), 'listening').catch(
    (error: unknown) => {
      throw new SetupError(
        codeOf(error) === 'EADDRINUSE'
          ? `Port ${port} is already in use. Stop what is using it, or set PORT to another.`
          : `Cannot listen on HOST ${host} and PORT ${port}: ${messageOf(error)}.`,
      );
    },
  );
  const address = server.address();
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : isIPv6(host) ? `[${host}]` : host;
  return `http://${name}:${typeof address === 'object' && address ? address.port : port}`;
}
