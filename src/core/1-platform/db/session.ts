import type pg from 'pg';

/** `new URL` cannot read one that names no host. */
export function parametersOf(url: string): URLSearchParams {
  return new URLSearchParams(/^[^?#]*\?([^#]*)/.exec(url)?.[1]);
}

export function withParameters(url: string, parameters: URLSearchParams): string {
  // pg would not decode these again in a URL that has a bare space or percent sign elsewhere.
  const query = parameters.toString().replaceAll('%2F', '/').replaceAll('%3D', '=');
  return `${url.replace(/[?#].*/s, '')}?${query}`;
}

/**
 * The part of a pool's configuration that gives each connection these settings, unless the URL has
 * its own. They are made after connecting, since a pooler refuses or drops those sent beforehand.
 */
export function sessionConfig(
  url: string,
  settings: Record<string, string>,
): Pick<pg.PoolConfig, 'connectionString'> & { onConnect: (client: pg.ClientBase) => unknown } {
  const parameters = parametersOf(url);
  const wanted = Object.entries(settings).filter(([name]) => !parameters.has(name));
  // The URL outranks a pool's `options`, in which BullMQ would send its search path.
  if (!parameters.has('options')) parameters.set('options', '');
  return {
    connectionString: withParameters(url, parameters),
    async onConnect(client) {
      for (const setting of wanted) await client.query('select set_config($1, $2, false)', setting);
    },
  };
}
