import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Props<Value> {
  label: string;
  hint?: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** A text with a line break gets room for it, which a one-line field would drop. */
export function TextControl({
  label,
  hint,
  value,
  onChange,
  isLong,
}: Props<string> & { isLong?: boolean }): VNode {
  const [hasLines] = useState(value.includes('\n'));
  const shared = {
    value,
    dir: 'auto',
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      onChange(currentTarget.value),
  } as const;
  return (
    <label class="field">
      {label}
      {isLong || hasLines || value.includes('\n') ? (
        <textarea rows={Math.min(12, value.split('\n').length + 1)} {...shared} />
      ) : (
        <input autocomplete="off" {...shared} />
      )}
      {hint && <span class="quiet">{hint}</span>}
    </label>
  );
}

const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');

/** An empty line stays while it is being typed, though it is no entry. */
export function LinesControl({ value, onChange, ...labels }: Props<string[]>): VNode {
  const [typed, setTyped] = useState('');
  const text = linesOf(typed).join('\n') === value.join('\n') ? typed : value.join('\n');
  function change(next: string): void {
    setTyped(next);
    onChange(linesOf(next));
  }
  return <TextControl {...labels} value={text} onChange={change} isLong />;
}

/** With `group`, it is one of its radio buttons. */
export function FlagControl({
  label,
  value,
  onChange,
  group,
}: Props<boolean> & { group?: string }): VNode {
  const shared = {
    checked: value,
    onChange: ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
      onChange(currentTarget.checked),
  };
  return (
    <label class="check">
      {group === undefined ? (
        <input type="checkbox" {...shared} />
      ) : (
        <input type="radio" name={group} {...shared} />
      )}{' '}
      {label}
    </label>
  );
}
