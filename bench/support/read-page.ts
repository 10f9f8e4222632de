// Reads the final exam off its page. A parser would take too much of the processor from the servers.
import { z } from 'zod';
import { Question } from './final-exam.ts';

export const Status = z.object({
  state: z.string(),
  end_at: z.string().nullish(),
  paused: z.boolean().default(false),
  next_in: z.number().optional(),
});
export type Status = z.infer<typeof Status>;

const Link = Status.extend({ api: z.string(), token: z.string() });
export type Link = z.infer<typeof Link>;

/** What the start page or the exam's page tells its script. */
export function readLink(html: string): Link {
  const json = /data-(?:waiting|exam)="([^"]*)"/.exec(html)?.[1] ?? 'null';
  return Link.parse(JSON.parse(json.replaceAll('&quot;', '"')));
}

export function readQuestions(html: string): Question[] {
  const [, ...cards] = html.split(' data-question="');
  return cards.map((card) => {
    const find = (pattern: RegExp): string | undefined => pattern.exec(card)?.[1];
    const choices = [...card.matchAll(/<input type="radio"[^>]* value="([^"]*)".*?>([^<>]+)</g)];
    return Question.parse({
      id: find(/^(\d+)/),
      // The second pattern of each is for the first release's page.
      title: find(/<bdi[^>]*>([^<]*)/) ?? find(/<\/span> <span[^>]*>([^<]*)/),
      score: Number(find(/<bdi class="quiet">(\d+)/) ?? find(/<\/h2><span class="quiet">(\d+)/)),
      text: find(/id="text-\d+"[^>]*><p>([^<]*)/),
      context: find(/class="context">.*?<p>([^<]*)/),
      choices: choices.length > 0 ? choices.map(([, id, text]) => ({ id, text })) : undefined,
    });
  });
}
