import type { InputHTMLAttributes, TextareaHTMLAttributes, VNode } from 'preact';

interface Labelled {
  label: string;
  hint?: string;
}

function Label({ label, hint, children }: Labelled & { children: VNode }): VNode {
  return (
    <label class="field">
      {label}
      {children}
      {hint && <span class="quiet">{hint}</span>}
    </label>
  );
}

export function Field({ label, hint, ...input }: Labelled & InputHTMLAttributes): VNode {
  return (
    <Label label={label} hint={hint}>
      <input autocomplete="off" {...input} />
    </Label>
  );
}

export function TextArea({ label, hint, ...area }: Labelled & TextareaHTMLAttributes): VNode {
  return (
    <Label label={label} hint={hint}>
      <textarea rows={3} {...area} />
    </Label>
  );
}

/** Values with their captions. */
export type Options = (readonly [string | number, string])[];

interface SelectProps extends Labelled {
  name: string;
  options: Options;
  value?: string | number;
  /** Makes the field one entry of an object. */
  entry?: string;
}

export function Select({ label, hint, name, options, value, entry }: SelectProps): VNode {
  return (
    <Label label={label} hint={hint}>
      <select name={name} data-entry={entry}>
        {options.map(([each, caption]) => (
          <option value={each} selected={each === value}>
            {caption}
          </option>
        ))}
      </select>
    </Label>
  );
}

export function Check({
  label,
  ...input
}: Labelled & { name: string; value?: string; checked?: boolean }): VNode {
  return (
    <label class="check">
      <input type="checkbox" autocomplete="off" {...input} /> {label}
    </label>
  );
}

export function Hidden({ values }: { values: Record<string, string | number | boolean> }): VNode {
  return (
    <>
      {Object.entries(values).map(([name, value]) => (
        <input type="hidden" name={name} value={String(value)} />
      ))}
    </>
  );
}

export function Copyable({ label, text }: { label: string; text: string }): VNode {
  return (
    <div class="copyable">
      <Field label={label} value={text} readonly />
      <button type="button" data-copy aria-label={`Copy: ${label}`}>
        Copy
      </button>
    </div>
  );
}
