import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { isError, type Problem } from '#quiz/format/problem.ts';
import type { EditorSetup } from '../../editor-setup.ts';
import { callApi, type Failure } from './calls.ts';
import { Findings } from './trial.tsx';
import { editOf, freeName, type Work, workOf } from './work.ts';

interface Version {
  number: number;
  state: string;
  problems: Problem[];
}

type State =
  | { is: 'editing' | 'saving' }
  | { is: 'rejected'; problems: Problem[] }
  | { is: 'refused'; failure: Failure };

const POLL_MS = 250;

/** The page stays as it is until its version is published, so a refusal loses nothing. */
export function Saving({ setup, work }: { setup: EditorSetup; work: Work }): VNode {
  const [state, setState] = useState<State>({ is: 'editing' });
  const isUnsaved = useRef(false);
  const isSaved = useRef(false);
  isUnsaved.current = JSON.stringify(work) !== JSON.stringify(workOf(setup));
  useEffect(() => {
    addEventListener('beforeunload', (event) => {
      if (isUnsaved.current && !isSaved.current) event.preventDefault();
    });
  }, []);

  async function save(onConflict: 'refuse' | 'mine'): Promise<void> {
    if (state.is === 'saving') return;
    setState({ is: 'saving' });
    try {
      const {
        number,
        state: verdict,
        problems,
      } = await checked(setup, await send(setup, work, onConflict));
      if (verdict !== 'published') {
        setState({ is: 'rejected', problems: problems.filter(isError) });
        return;
      }
      isSaved.current = true;
      location.assign(`${setup.pages}/versions/${number}`);
    } catch (error) {
      setState({ is: 'refused', failure: error as Failure });
    }
  }

  return (
    <div class="stack">
      <div class="stack" role="status">
        {state.is === 'saving' && <p class="notice">The new version is being checked…</p>}
        {state.is === 'rejected' && (
          <p class="notice bad">Nothing was published. Mend this, and save again.</p>
        )}
        {state.is === 'rejected' && <Findings problems={state.problems} />}
        {state.is === 'refused' && <p class="notice bad verbatim">{state.failure.message}</p>}
      </div>
      <div class="actions">
        <button
          type="button"
          class="primary"
          aria-disabled={state.is === 'saving'}
          onClick={() => void save('refuse')}
        >
          Save
        </button>
        {state.is === 'refused' && state.failure.code === 'edit_conflict' && (
          <button type="button" onClick={() => void save('mine')}>
            Save, with my lines in their place
          </button>
        )}
        <a href={`${setup.pages}/questions`}>Back to the questions</a>
      </div>
    </div>
  );
}

async function send(setup: EditorSetup, work: Work, onConflict: string): Promise<Version> {
  const name = freeName(work.editions[0]?.title ?? '', '', setup.question?.taken ?? []);
  const post = (file: string): Promise<Version> =>
    callApi(`${setup.api}/edits`, { ...editOf(setup, work, file), on_conflict: onConflict });
  try {
    return await post(name);
  } catch (error) {
    // Someone else has just added a question of the same title.
    const isNameTaken =
      setup.question?.file === '' &&
      ['edit_conflict', 'question_exists'].includes((error as Failure).code);
    if (!isNameTaken) throw error;
    return post(`${name}-${Math.random().toString(36).slice(2, 6)}`);
  }
}

async function checked({ api }: EditorSetup, sent: Version): Promise<Version> {
  let version = sent;
  while (version.state === 'checking') {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    version = await callApi<Version>(`${api}/versions/${sent.number}`).catch(() => sent);
  }
  return version;
}
