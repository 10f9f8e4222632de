import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../page.tsx';
import type { Handshake } from './handshake.ts';

const FRAMED = { audience: 'student', script: 'lms.js' } as const;

export function registeredPage(links: Links): Reply {
  return page(
    { ...FRAMED, links, title: 'Gradeline is registered' },
    <main
      class="sheet narrow"
      data-handshake={JSON.stringify({ step: 'close' } satisfies Handshake)}
    >
      <h1>Gradeline is registered</h1>
      <p>Close this window, and switch the tool on in your LMS.</p>
    </main>,
  );
}

/** Uses the platform's storage, and goes on by itself. `fields` are posted if it holds the value. */
export function storagePage(
  links: Links,
  handshake: Handshake,
  fields: [string, string][] = [],
): Reply {
  return page(
    { ...FRAMED, links, title: 'Opening…' },
    <main class="sheet narrow" data-handshake={JSON.stringify(handshake)}>
      <h1>Opening…</h1>
      <form method="post">
        {fields.map(([name, value]) => (
          <input type="hidden" name={name} value={value} />
        ))}
      </form>
      <p class="notice bad" role="alert" hidden>
        This launch was not begun in this browser. Open the link again from your course.
      </p>
    </main>,
  );
}
