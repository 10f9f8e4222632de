import { languageTag } from '#quiz/format/languages.ts';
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

  failure({ request, links, wire, isFromBrowser, language }, failure) {
    const { status, code, message } = failure;
    if (!isFromBrowser) return json(status, { error: { code, message } });
    const wanted = [failure.language, language, ...request.acceptsLanguages()];
    const languages = wanted.flatMap((tag) => languageTag(tag ?? '') ?? []);
    // The console borrows this wire, and speaks English throughout.
    return messagePage(links, failure, wire === ownWire ? languages : []);
  },
};
