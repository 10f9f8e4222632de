import type { ComponentChildren, VNode } from 'preact';
import type { Option } from '#quiz/questions/options.ts';
import { ShortProse } from '../prose.tsx';
import type { Words } from '../words/index.ts';

export function optionText(options: Option[], id: string | undefined): VNode | undefined {
  const option = options.find((each) => each.id === id);
  return option && <ShortProse text={option.text} />;
}

export function SideBySide({ rows, words }: { rows: ComponentChildren[][]; words: Words }): VNode {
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
