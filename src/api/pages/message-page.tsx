import type { Reply } from '../http/reply.ts';
import type { Links } from '../links.ts';
import { page } from './page.tsx';

interface Message {
  status: number;
  code: string;
  message: string;
}

export function messagePage(links: Links, { status, code, message }: Message): Reply {
  const title = status >= 500 ? 'Please try again' : 'This page cannot be opened';
  return page(
    { links, title, status, audience: 'student' },
    <main class="sheet narrow">
      <h1>{title}</h1>
      <p>{message}</p>
      <p class="quiet">
        If you ask for help, mention <code>{code}</code>.
      </p>
    </main>,
  );
}
