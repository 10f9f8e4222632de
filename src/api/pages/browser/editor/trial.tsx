import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Problem } from '#quiz/format/problem.ts';
import { applyStyles } from '../enhance.ts';
import { callApi } from './calls.ts';
import type { Image } from './work.ts';

export interface Trial {
  problems: Problem[];
  html: string | null;
  failure?: string;
}

const TYPING_PAUSE_MS = 500;

/** Has the server lint and build the request's question, whenever typing pauses. One is under way at a time. */
export function useTrial(url: string, request: object | undefined): Trial & { isStale: boolean } {
  const wanted = JSON.stringify(request ?? null);
  const [last, setLast] = useState<{ of: string; trial: Trial }>({
    of: 'null',
    trial: { problems: [], html: null },
  });
  const [isBusy, setBusy] = useState(false);

  useEffect(() => {
    if (!request || isBusy || last.of === wanted) return;
    async function run(): Promise<void> {
      setBusy(true);
      const trial = await callApi<Trial>(url, request).catch((error: unknown): Trial => ({
        problems: [],
        html: null,
        failure: (error as Error).message,
      }));
      setLast({ of: wanted, trial });
      setBusy(false);
    }
    const timer = setTimeout(() => void run(), last.of === 'null' ? 0 : TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [wanted, isBusy]);

  return { ...last.trial, isStale: last.of !== wanted };
}

/** The server has rendered and escaped it. */
export function Sample({ html, images }: { html: string; images: Image[] }): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { body } = new DOMParser().parseFromString(html, 'text/html');
    for (const [place, { url }] of images.entries())
      for (const image of body.querySelectorAll(`img[src="#new-image-${place}"]`))
        image.setAttribute('src', url);
    host.current?.replaceChildren(...body.childNodes);
    if (host.current) applyStyles(host.current);
  }, [html]);
  return <div ref={host} />;
}

export function Findings({ problems }: { problems: Problem[] }): VNode {
  return (
    <>
      {problems.map(({ severity, file, line, message, remedy }) => (
        <p class={`notice verbatim ${severity === 'error' ? 'bad' : ''}`}>
          <strong>{placeOf(file, line)}</strong> {message} {remedy}
        </p>
      ))}
    </>
  );
}

/** A trial has names of its own for the files. */
function placeOf(file: string, line: number): string {
  if (file === 'question.py') return `Script, line ${line}:`;
  return file === 'question.yml' ? `YAML, line ${line}:` : `${file}:`;
}
