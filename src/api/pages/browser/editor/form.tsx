import type { VNode } from 'preact';
import type { YamlData } from '#quiz/editing/change-yaml.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { flag } from '#quiz/format/fields.ts';
import type { FormField } from '../../editor-setup.ts';
import { FlagControl, LinesControl, TextControl } from './controls.tsx';

/** Changes a mapping in the file. One that is a row of a list also gets that list. */
export type Edit = (change: (data: YamlData, rows: unknown[]) => void) => void;

interface Props {
  data: YamlData;
  edit: Edit;
}

type Rows = Extract<FormField, { fields: FormField[] }>;

export function Form({ fields, ...props }: Props & { fields: FormField[] }): VNode {
  return (
    <>
      {fields.map((field) => (
        <div key={field.key} class={'fields' in field ? 'stack' : undefined}>
          {controlFor(field, props) ?? (
            <p class="quiet">
              {field.label}: this is more than the form can show. It is kept, and can be edited as
              YAML.
            </p>
          )}
        </div>
      ))}
    </>
  );
}

/** Undefined for a value that the control could not show whole. */
function controlFor(field: FormField, { data, edit }: Props): VNode | undefined {
  const { key, label, hint } = field;
  const value = data[key];
  const set = (next: unknown): void => edit((mapping) => (mapping[key] = next));
  switch (field.kind) {
    case 'line':
    case 'text': {
      if (typeof value === 'object') return undefined;
      const change = (text: string): void => set(text === '' && !field.isNeeded ? undefined : text);
      return (
        <TextControl
          {...{ label, hint }}
          value={typeof value === 'string' ? value : ''}
          onChange={change}
          isLong={field.kind === 'text'}
        />
      );
    }
    case 'flag':
    case 'the one': {
      const usual = field.kind === 'flag' && field.usual === true;
      const isOn = flag.default(usual).safeParse(value).data;
      if (isOn === undefined) return undefined;
      if (field.kind === 'flag')
        return (
          <FlagControl
            label={label}
            value={isOn}
            onChange={(on) => set(on === usual ? undefined : on)}
          />
        );
      const choose = (): void =>
        edit((own, rows) => {
          for (const row of rows.filter(isMapping))
            if (flag.safeParse(row[key]).data) row[key] = undefined;
          own[key] = true;
        });
      return <FlagControl label={label} value={isOn} onChange={choose} group={key} />;
    }
    case 'lines': {
      const lines = [value ?? []].flat();
      if (!lines.every((line): line is string => typeof line === 'string' && !line.includes('\n')))
        return undefined;
      const change = (next: string[]): void =>
        set(field.mayBeOne && next.length < 2 ? (next[0] ?? '') : next[0] && next);
      return <LinesControl {...{ label, hint }} value={lines.filter(Boolean)} onChange={change} />;
    }
    case 'rows':
      return Array.isArray(value) || value === undefined
        ? listOfRows(field, value ?? [], edit)
        : undefined;
    case 'named':
      return isMapping(value) || value === undefined
        ? namedRows(field, value ?? {}, edit)
        : undefined;
  }
}

function listOfRows(
  { key, label, fields, fresh }: Rows,
  rows: unknown[],
  edit: Edit,
): VNode | undefined {
  if (!rows.every(isMapping)) return undefined;
  const editList = (change: (list: YamlData[]) => void): void =>
    edit((data) => {
      const list = (data[key] ?? []) as YamlData[];
      change(list);
      data[key] = list[0] && list;
    });
  return (
    <>
      {rows.map((row, place) => (
        <fieldset class="form-row">
          <legend>
            {label} {place + 1}
          </legend>
          <Form
            fields={fields}
            data={row}
            edit={(change) => editList((list) => change(list[place] ?? {}, list))}
          />
          <Action words="Remove" act={() => editList((list) => list.splice(place, 1))} />
        </fieldset>
      ))}
      <Action
        words={`Add a ${label.toLowerCase()}`}
        act={() => editList((list) => list.push({ ...fresh }))}
      />
    </>
  );
}

function namedRows(
  { key, label, fields, fresh }: Rows,
  rows: YamlData,
  edit: Edit,
): VNode | undefined {
  if (!Object.values(rows).every(isMapping)) return undefined;
  const editRows = (change: (all: Record<string, YamlData | undefined>) => void): void =>
    edit((data) => change((data[key] ??= {}) as Record<string, YamlData>));
  function rename(name: string, input: HTMLInputElement): void {
    const next = input.value.trim();
    if (next === '' || next in rows) input.value = name;
    else editRows((all) => Object.assign(all, { [next]: all[name], [name]: undefined }));
  }
  let number = 1;
  while (`${label.toUpperCase()}${number}` in rows) number++;
  return (
    <>
      {Object.entries(rows).map(([name, row]) => (
        <fieldset class="form-row" key={name}>
          <legend>
            {label} {name}
          </legend>
          <label class="field">
            Name
            <input
              defaultValue={name}
              onChange={({ currentTarget }) => rename(name, currentTarget)}
            />
          </label>
          <Form
            fields={fields}
            data={row as YamlData}
            edit={(change) => editRows((all) => change(all[name] ?? {}, []))}
          />
          <Action words="Remove" act={() => editRows((all) => (all[name] = undefined))} />
        </fieldset>
      ))}
      <Action
        words={`Add a ${label.toLowerCase()}`}
        act={() => editRows((all) => (all[`${label.toUpperCase()}${number}`] = { ...fresh }))}
      />
    </>
  );
}

function Action({ words, act }: { words: string; act: () => void }): VNode {
  return (
    <div>
      <button type="button" class="small" onClick={act}>
        {words}
      </button>
    </div>
  );
}
