import { createHash } from 'node:crypto';
import XMLBuilder from 'fast-xml-builder';
import { isSameSecret } from '#platform/secrets/tokens.ts';

type Value = boolean | number | string | Value[] | Settings;

export interface Settings {
  [key: string]: Value;
}

const DOCTYPE =
  '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">';

const builder = new XMLBuilder({
  preserveOrder: true,
  ignoreAttributes: false,
  format: true,
  suppressEmptyNode: true,
});

/** The student's link adds their token to `startURL`, so all have one file and one key. */
export function settingsFor(startUrl: string): Settings {
  return {
    startURL: startUrl,
    startURLAppendQueryParameter: true,
    sendBrowserExamKey: true,
    // The modern web view, where there is one. It sends no headers, but has the JavaScript API.
    browserWindowWebView: 3,
    allowPreferencesWindow: false,
    allowQuit: true,
  };
}

export function plistOf(settings: Settings): string {
  const plist = builder.build([{ plist: [nodeOf(settings)], ':@': { '@_version': '1.0' } }]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${DOCTYPE}${plist}\n`;
}

function nodeOf(value: Value): object {
  const text = (name: string, content: string | number): object => ({
    [name]: [{ '#text': content }],
  });
  if (Array.isArray(value)) return { array: value.map(nodeOf) };
  if (typeof value === 'boolean') return { [String(value)]: [] };
  if (typeof value !== 'object')
    return text(typeof value === 'string' ? 'string' : 'integer', value);
  return {
    dict: Object.entries(value).flatMap(([key, inner]) => [text('key', key), nodeOf(inner)]),
  };
}

export function configKeyOf(settings: Settings): string {
  return sha256(sebJson(settings));
}

/** Whether `hash` is what a browser with one of these keys makes of this URL. */
export function provesKey(hash: string | undefined, url: string, keys: string[]): boolean {
  const [page = ''] = url.split('#');
  return keys.some((key) => isSameSecret(hash?.toLowerCase() ?? '', sha256(page + key)));
}

/** Like JSON, but with its keys sorted whatever their case, and with nothing escaped. */
function sebJson(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(sebJson).join(',')}]`;
  if (typeof value !== 'object') return typeof value === 'string' ? `"${value}"` : String(value);
  const members = Object.entries(value)
    .sort(([one], [other]) => (one.toLowerCase() < other.toLowerCase() ? -1 : 1))
    .map(([key, inner]) => `"${key}":${sebJson(inner)}`);
  return `{${members.join(',')}}`;
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
