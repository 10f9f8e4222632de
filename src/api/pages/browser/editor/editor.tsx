// The file's text is the editor's only state. The form reads it, and writes each change back into it.

import { render, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import { changeYaml, readYamlData, type YamlData } from '#quiz/editing/change-yaml.ts';
import { parseYaml } from '#quiz/files/yaml.ts';
import type { Problem } from '#quiz/format/problem.ts';
import type { Edition, EditorSetup, Texts } from '../../editor-setup.ts';
import { one } from '../dom.ts';
import { Code } from './code.tsx';
import { Entry, ImagePicker } from './entry.tsx';
import { Form } from './form.tsx';
import { Saving } from './saving.tsx';
import { Findings, Sample, useTrial } from './trial.tsx';
import { type Image, withTexts, workOf } from './work.ts';

function Editor({ setup }: { setup: EditorSetup }): VNode | null {
  const [work, setWork] = useState(workOf(setup));
  const [current, setCurrent] = useState(0);
  const [wantsYaml, setWantsYaml] = useState(false);
  const [seed, setSeed] = useState(1);
  const { question } = setup;
  const edition = work.editions[current];
  const trial = useTrial(
    `${setup.api}/trials`,
    question &&
      edition && {
        ...pick(edition),
        score: work.score,
        seed,
        new_images: work.images.map(({ name }) => name),
      },
  );
  if (!edition) return null;

  const data = readYamlData(edition.yaml);
  const fields =
    setup.forms[
      question && typeof data?.type === 'string' ? data.type.toLowerCase() : question ? 'none' : ''
    ];
  const showsForm = !wantsYaml && data && fields;
  const problems = question ? trial.problems : syntaxProblems(edition.yaml);
  const problemsIn = (file: string): Problem[] =>
    problems.filter((problem) => problem.file === file);
  const setTexts = (texts: Partial<Texts>): void =>
    setWork((last) => withTexts(last, current, texts));

  /** A change that the form cannot make is left to the YAML. */
  function edit(change: (data: YamlData) => void): void {
    setWork((last) => {
      try {
        return withTexts(last, current, {
          yaml: changeYaml(last.editions[current]?.yaml ?? '', change),
        });
      } catch {
        setWantsYaml(true);
        return last;
      }
    });
  }

  function addImage(image: Image, description: string): void {
    setWork((last) => ({ ...last, images: [...last.images, image] }));
    edit(
      (own) =>
        (own.text = `${typeof own.text === 'string' ? own.text.trimEnd() : ''}\n\n![${description}](FIG_DIR/${image.name})\n`),
    );
  }

  return (
    <>
      <section class="sheet panel" aria-label="Editor">
        <h2>
          {!question ? (
            'The quiz'
          ) : question.file === '' ? (
            'New question'
          ) : (
            <bdi>{setup.editions[current]?.title || question.file}</bdi>
          )}
        </h2>
        {work.editions.length > 1 && (
          <Switch
            label="Language"
            names={work.editions.map(({ language }) => language ?? '')}
            chosen={current}
            onChoose={setCurrent}
          />
        )}
        {question && (
          <Entry
            key={current}
            {...{ question, work }}
            texts={edition}
            onTexts={setTexts}
            onWork={(changes) => setWork((last) => ({ ...last, ...changes }))}
          />
        )}
        <Switch
          label="Edit as"
          names={['Form', 'YAML']}
          chosen={showsForm ? 0 : 1}
          onChoose={(index) => setWantsYaml(index === 1)}
        />
        {showsForm ? (
          <Form
            key={current}
            fields={fields}
            data={data}
            edit={(change) => edit((own) => change(own, []))}
          />
        ) : (
          <Code
            key={current}
            label="YAML"
            language="yaml"
            text={edition.yaml}
            problems={problemsIn('question.yml')}
            onChange={(yaml) => {
              setWantsYaml(true);
              setTexts({ yaml });
            }}
          />
        )}
        {question && (
          <ImagePicker
            taken={[...question.taken, ...work.images.map(({ name }) => name)]}
            onImage={addImage}
          />
        )}
        {question && (
          <details open={setup.editions[current]?.script !== '' || undefined}>
            <summary>Script</summary>
            <p class="quiet">
              Python that gives each student other values. After{' '}
              <code>a = random.randint(2, 9)</code>, the texts can use <code>$a</code>.
            </p>
            <Code
              key={current}
              label="Script"
              language="python"
              text={edition.script}
              problems={problemsIn('question.py')}
              onChange={(script) => setTexts({ script })}
            />
          </details>
        )}
        <OtherLanguages setup={setup} editions={work.editions} />
        <Saving setup={setup} work={work} />
      </section>
      <section class="sheet panel beside" aria-label="Preview" aria-busy={trial.isStale}>
        <h2>{question ? 'As a student sees it' : 'Sections and pools'}</h2>
        {!question && (
          <p>
            Sections, pools and the other settings of the marking scheme are written as YAML. They
            are checked when you save.
          </p>
        )}
        <div class="stack" role="status">
          {trial.failure && <p class="notice bad">{trial.failure}</p>}
          <Findings problems={problems} />
        </div>
        {trial.html !== null && <Sample html={trial.html} images={work.images} />}
        {edition.script.trim() !== '' && (
          <div>
            <button type="button" class="small" onClick={() => setSeed(seed + 1)}>
              Another seed
            </button>
          </div>
        )}
      </section>
    </>
  );
}

function pick({ yaml, script, language }: Edition): object {
  return { yaml, script, language };
}

function syntaxProblems(yaml: string): Problem[] {
  const problems: Problem[] = [];
  parseYaml('question.yml', yaml, problems);
  return problems;
}

function Switch(props: {
  label: string;
  names: string[];
  chosen: number;
  onChoose: (index: number) => void;
}): VNode {
  return (
    <div class="inline switch" role="group" aria-label={props.label}>
      <span class="quiet">{props.label}</span>
      {props.names.map((name, index) => (
        <button
          type="button"
          class="small"
          aria-pressed={index === props.chosen}
          onClick={() => props.onChoose(index)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}

/** A correction that reaches only one language leaves the other's students with their wrong marks. */
function OtherLanguages({
  setup,
  editions,
}: {
  setup: EditorSetup;
  editions: Edition[];
}): VNode | null {
  const isChanged = ({ yaml, script }: Edition, index: number): boolean =>
    yaml !== setup.editions[index]?.yaml || script !== setup.editions[index].script;
  const names = (some: Edition[]): string => some.map(({ language }) => language).join(', ');
  const changed = editions.filter(isChanged);
  if (editions.length === 1 || changed.length === 0) return null;
  const others = editions.filter((each) => !changed.includes(each));
  return (
    <p class="notice">
      Changed in: {names(changed)}.{' '}
      {others.length > 0
        ? `Not changed in: ${names(others)}.`
        : 'Look at each language before you save.'}
    </p>
  );
}

const root = one(document, '[data-editor]', HTMLElement);
render(<Editor setup={JSON.parse(root.dataset.editor ?? '') as EditorSetup} />, root);
