import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { python } from '@codemirror/lang-python';
import { yaml } from '@codemirror/lang-yaml';
import { defaultHighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Problem } from '#quiz/format/problem.ts';

interface Props {
  label: string;
  language: 'yaml' | 'python';
  text: string;
  problems: Problem[];
  onChange: (text: string) => void;
}

const THEME = EditorView.theme({
  '&': { border: '1px solid var(--edge)', borderRadius: '0.25rem', fontSize: '0.9rem' },
  '&.cm-focused': { outline: '2px solid var(--accent)' },
  '.cm-scroller': { fontFamily: 'var(--mono)' },
  '.cm-content, .cm-gutter': { minHeight: '9rem' },
});

export function Code({ label, language, text, problems, onChange }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  // CodeMirror's lines end in \n alone, and the file keeps the ends that it had.
  const report = useRef(onChange);
  report.current = (typed) =>
    onChange(text.includes('\r\n') ? typed.replaceAll('\n', '\r\n') : typed);
  const shown = text.replaceAll('\r\n', '\n');

  useLayoutEffect(() => {
    // In a shadow root its styles need no <style>, which our policy forbids.
    const parent = host.current?.attachShadow({ mode: 'open' });
    view.current = new EditorView({
      parent,
      root: parent,
      doc: shown,
      extensions: [
        [lineNumbers(), lintGutter(), history(), indentOnInput(), EditorView.lineWrapping, THEME],
        [
          keymap.of([...defaultKeymap, ...historyKeymap]),
          syntaxHighlighting(defaultHighlightStyle),
        ],
        language === 'yaml' ? yaml() : python(),
        EditorView.contentAttributes.of({ 'aria-label': label }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) report.current(state.doc.toString());
        }),
      ],
    });
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (doc && doc.toString() !== shown)
      view.current?.dispatch({ changes: { from: 0, to: doc.length, insert: shown } });
  }, [shown]);

  useEffect(() => {
    if (!view.current) return;
    const { state } = view.current;
    const diagnostics = problems.map(({ severity, line, message, remedy }) => {
      const { from, to } = state.doc.line(Math.min(line, state.doc.lines));
      return { from, to, severity, message: `${message} ${remedy}` };
    });
    view.current.dispatch(setDiagnostics(state, diagnostics));
  }, [JSON.stringify(problems)]);

  return <div ref={host} />;
}
