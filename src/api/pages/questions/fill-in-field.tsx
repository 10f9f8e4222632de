import type { VNode } from 'preact';
import { splitAtMaths } from '#quiz/blanks/context.ts';
import type { BlankView } from '#quiz/blanks/view.ts';
import { ShortProse } from '../prose.tsx';
import type { Words } from '../words/index.ts';

export function WithMaths({ text }: { text: string }): VNode {
  const pieces = splitAtMaths(text);
  return (
    <bdi>{pieces.map((piece, index) => (index % 2 ? <ShortProse text={piece} /> : piece))}</bdi>
  );
}

/** `kg·m·s` is a product, so a unit is maths only if all of it is. */
export function Unit({ unit, id }: { unit: string; id?: string }): VNode {
  return (
    <bdi class="unit" id={id}>
      {/^·.+·$/.test(unit) ? <ShortProse text={unit} /> : unit}
    </bdi>
  );
}

interface Props {
  blank: BlankView;
  /** Its own on the page, even if the blank stands twice. */
  id: string;
  label: string;
  words: Words;
}

export function Field(props: Props): VNode {
  const { blank, id } = props;
  const { options, expects, unit, ticks } = blank;
  const isListed = ticks ?? options?.some((option) => splitAtMaths(option).length > 1);
  const control = isListed ? (
    <Listed {...props} />
  ) : options ? (
    <Menu {...props} />
  ) : (
    <Typed {...props} />
  );
  return (
    <>
      <span class="gap" dir={expects && 'ltr'}>
        {control}
        {unit && <Unit unit={unit} id={`${id}-unit`} />}
      </span>
      {expects && <span class="reading" id={`${id}-reading`} hidden />}
    </>
  );
}

function Menu({ blank: { name, options = [] }, label, words }: Props): VNode {
  return (
    <select class="blank" aria-label={label} data-key={name} autocomplete="off">
      <option value="">{words.choose}</option>
      {options.map((option) => (
        <option value={option}>{option}</option>
      ))}
    </select>
  );
}

/** A browser's menu shows only plain text, and takes only one choice. */
function Listed({ blank: { name, options = [], ticks }, id, label, words }: Props): VNode {
  function box(value: string): VNode {
    // A formula gives its label no name, so its source stands in.
    const source = splitAtMaths(value).length > 1 ? value.replaceAll('·', '') : undefined;
    const common = { value, 'aria-label': source, autocomplete: 'off' };
    return ticks ? (
      <input {...common} type="checkbox" />
    ) : (
      <input {...common} type="radio" name={id} />
    );
  }
  return (
    <span class="listed" role={ticks ? 'group' : 'radiogroup'} aria-label={label}>
      <input type="hidden" data-key={name} data-label={label} />
      {options.map((option) => (
        <label>
          {box(option)}
          <WithMaths text={option} />
        </label>
      ))}
      {!ticks && (
        <label class="quiet">
          {box('')}
          {words.review.noAnswer}
        </label>
      )}
    </span>
  );
}

function Typed({ blank, id, label }: Props): VNode {
  const { name, maxlength, placeholder, expects, unit } = blank;
  const descriptions = [unit && `${id}-unit`, expects && `${id}-reading`].filter(Boolean);
  // No `inputmode`: the keypads for numbers lack a minus on many phones.
  return (
    <input
      type="text"
      class="blank"
      id={id}
      dir={expects ? 'ltr' : 'auto'}
      aria-label={label}
      aria-describedby={descriptions.join(' ') || undefined}
      data-key={name}
      data-expects={expects}
      data-unit={unit}
      data-decimal-comma={blank.decimal_comma}
      size={Math.min(Math.max(maxlength, 3), expects === 'expression' ? 24 : 14)}
      maxlength={maxlength}
      placeholder={placeholder}
      autocomplete="off"
      autocapitalize="off"
      autocorrect="off"
      spellcheck={false}
    />
  );
}
