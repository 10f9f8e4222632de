import type { Program } from '../support/program.ts';
import type { Stack } from '../support/stack.ts';

export interface Servers {
  stack: Stack;
  apis: [Program, Program];
}

/** A way to leave no answer storable. */
export interface Outage {
  name: string;
  /** A fault that comes first, and that must give no time. */
  prelude?: (servers: Servers) => Promise<unknown>;
  begin: (servers: Servers) => Promise<unknown>;
  end: (servers: Servers) => Promise<unknown>;
}

export const OUTAGES: Outage[] = [
  {
    name: 'stop Postgres, while all else lives',
    begin: ({ stack }) => stack.postgres.stop(),
    end: ({ stack }) => stack.postgres.start(),
  },
  {
    name: 'kill -9 one API and later the other, while the worker lives',
    prelude: ({ apis }) => apis[1].kill(),
    begin: ({ apis }) => apis[0].kill(),
    end: ({ apis }) => apis[0].start(),
  },
];
