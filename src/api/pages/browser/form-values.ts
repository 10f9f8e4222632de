type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** What HTML alone cannot set up. */
export function prepareFields(): void {
  for (const input of document.querySelectorAll('input')) {
    if (input.dataset.folder !== undefined) input.webkitdirectory = true;
    if (input.dataset.moment) input.value = localTime(input.dataset.moment);
  }
}

function localTime(iso: string): string {
  const moment = new Date(iso);
  return new Date(+moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function controlsOf(form: HTMLFormElement): Control[] {
  return [...form.querySelectorAll<Control>('[name]')];
}

/** A form's values as the body of a request. A file cannot go in JSON. */
export async function bodyOf(form: HTMLFormElement, isJson: boolean): Promise<string | FormData> {
  const data = new FormData(form);
  const zip = data.get('quiz');
  const hasFile = [zip, data.get('roster')].some((file) => file instanceof File && file.name);
  if (isJson && !hasFile) return JSON.stringify(await jsonOf(form));

  data.delete('files');
  if (zip instanceof File) data.set('file_name', zip.name.slice(0, 200));
  for (const { name, type, value, dataset } of controlsOf(form)) {
    if (dataset.prefix) data.set(name, dataset.prefix + value);
    else if (value === '' && dataset.optional !== undefined) data.delete(name);
    else if (value && type === 'datetime-local') data.set(name, new Date(value).toISOString());
  }
  return data;
}

async function jsonOf(form: HTMLFormElement): Promise<Record<string, unknown>> {
  const json: Record<string, unknown> = {};
  for (const control of controlsOf(form)) {
    const { name, value, dataset } = control;
    // An entry that is left empty is no entry.
    if (dataset.entry !== undefined && value === '') continue;
    if (dataset.entry !== undefined) json[name] = { ...(json[name] ?? {}), [dataset.entry]: value };
    else if (dataset.lines !== undefined) json[name] = value.split(/\s+/).filter(Boolean);
    else json[name] = control instanceof HTMLInputElement ? await valueOf(control, form) : value;
  }
  return json;
}

async function valueOf(input: HTMLInputElement, form: HTMLFormElement): Promise<unknown> {
  const { type, value, dataset } = input;
  switch (type) {
    case 'checkbox':
      return input.hasAttribute('value') ? tickedValues(input, form) : input.checked;
    case 'datetime-local':
      // A field that was not touched keeps the seconds that it does not show.
      if (dataset.moment && value === localTime(dataset.moment)) return dataset.moment;
      return value && new Date(value).toISOString();
    case 'file':
      return dataset.folder === undefined ? undefined : filesOf([...(input.files ?? [])]);
    default:
      return value;
  }
}

function tickedValues({ name, dataset }: HTMLInputElement, form: HTMLFormElement): unknown {
  const values = new FormData(form).getAll(name);
  return values.length === 0 && dataset.optional !== undefined ? undefined : values;
}

async function filesOf(files: File[]): Promise<object> {
  if (files.length === 0) throw new Error('Choose a file or a folder.');
  // A checkout's `.git`, or a course's videos, can be far larger than its questions.
  const visible = files.filter(
    ({ webkitRelativePath: path, type }) => !path.includes('/.') && !/^(video|audio)\//.test(type),
  );
  const entries = visible.map(
    async (file) => [file.webkitRelativePath, { base64: await base64Of(file) }] as const,
  );
  return Object.fromEntries(await Promise.all(entries));
}

async function base64Of(file: File): Promise<string> {
  return btoa(
    Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(
      '',
    ),
  );
}
