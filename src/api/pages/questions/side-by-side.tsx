import type { ComponentChildren, VNode } from 'preact';
import { splitContext } from '../../../core/2-quiz/blanks/context.ts';
import type { Answer } from '../../../core/2-quiz/questions/contract.ts';
import type { Option } from '../../../core/2-quiz/questions/options.ts';
import type { Reviewed } from '../../../core/5-operations/reviews/review.ts';
import { Prose, ShortProse } from '../prose.tsx';
import type { Words } from '../words/index.ts';

interface Props {
  reviewed: Reviewed;
  words: Words;
}

/** The student's answer beside the right one. */
export function Answers({ reviewed, words }: Props): VNode {
  const { view, answer, key } = reviewed;
  switch (view.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return <Choices choices={view.choices} reviewed={reviewed} words={words} />;
    case 'FillIn': {
      const names = view.blanks.map(({ name }) => name);
      const numbered = (name: string): string => `⟦${names.indexOf(name) + 1}⟧`;
      const parts = splitContext(view.context, names).map((part) =>
        'blank' in part ? numbered(part.blank) : part.text,
      );
      const rows = names.map((name) => [numbered(name), partOf(answer, name), partOf(key, name)]);
      return (
        <>
          <Prose text={parts.join('')} />
          <SideBySide rows={rows} words={words} />
        </>
      );
    }
    case 'Ordering': {
      const rows = view.items.map((_, place) => [
        place + 1,
        ...[answer, key].map((ids) => textOf(view.items, partOf(ids, String(place)))),
      ]);
      return (
        <>
          <Prose text={view.label} />
          <SideBySide rows={rows} words={words} />
        </>
      );
    }
    case 'Matching': {
      const rows = view.left.map(({ id, text }) => [
        <ShortProse text={text} />,
        ...[answer, key].map((pairs) => textOf(view.right, partOf(pairs, id))),
      ]);
      return <SideBySide rows={rows} words={words} />;
    }
    case 'OpenQuestion':
      return (
        <p class="essay verbatim">
          {typeof answer === 'string' ? answer : <span class="quiet">{words.review.noAnswer}</span>}
        </p>
      );
  }
}

function partOf(answer: Answer | null | undefined, name: string): string | undefined {
  return new Map<string, string>(Object.entries(answer ?? {})).get(name);
}

function textOf(options: Option[], id: string | undefined): VNode | undefined {
  const option = options.find((each) => each.id === id);
  return option && <ShortProse text={option.text} />;
}

function Choices({ choices, reviewed, words }: Props & { choices: Option[] }): VNode {
  const { answer, key, hints } = reviewed;
  return (
    <ul class="choices">
      {choices.map(({ id, text }) => {
        const [isChosen, isRight] = [answer, key].map((ids) => [ids].flat().includes(id));
        const hint = hints?.get(id);
        return (
          <li class={`reviewed-choice ${isRight ? 'right' : isChosen ? 'wrong' : ''}`}>
            <ShortProse text={text} />
            {isChosen && <span class={`tag ${isRight ? 'good' : 'bad'}`}>{words.yourAnswer}</span>}
            {isRight && <span class="tag good">{words.review.rightAnswer}</span>}
            {hint && (
              <div class="quiet">
                {words.review.hint}: <ShortProse text={hint} />
              </div>
            )}
          </li>
        );
      })}
    </ul>
  );
}

function SideBySide({ rows, words }: { rows: ComponentChildren[][]; words: Words }): VNode {
  return (
    <table class="side-by-side">
      <thead>
        <tr>
          <td />
          <th scope="col">{words.yourAnswer}</th>
          <th scope="col">{words.review.rightAnswer}</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(([label, given, right]) => (
          <tr>
            <th scope="row">{label}</th>
            <td>{given || <span class="quiet">{words.review.noAnswer}</span>}</td>
            <td>{right}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
