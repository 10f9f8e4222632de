import { messagePage } from '../pages/message-page.tsx';
import { json } from './reply.ts';
import type { Wire } from './wire.ts';

/** For launches, the attempt API, the admin API and pages. */
export const ownWire: Wire = {
  name: 'own',

  /** An empty parameter is left out, and one that is repeated lists its values. */
  query(fields) {
    const values = new Map<string, string[]>();
    for (const [name, value] of fields) {
      if (value !== '') values.set(name, [...(values.get(name) ?? []), value]);
    }
    return Object.fromEntries([...values].map(([name, list]) => [name, list.join(',')]));
  },

  body: (body) => (body.kind === 'json' ? body.value : Object.fromEntries(body.fields)),

  tokenIn: () => undefined,

  failure: ({ isFromBrowser, links }, { status, code, message }) =>
    isFromBrowser
      ? messagePage(links, { status, code, message })
      : json(status, { error: { code, message } }),
};
