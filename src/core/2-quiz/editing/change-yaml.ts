import { isCollection, parseDocument } from 'yaml';
import { invalid } from '#platform/errors.ts';
import { isMapping } from '../files/validate.ts';
import { parseYaml } from '../files/yaml.ts';
import { isSameData, type Origins, Splicer } from './splicer.ts';

export type YamlData = Record<string, unknown>;

/** A changed anchor changes its aliases too, which the next pass writes out. */
const PASSES = 3;

/** As the loader reads it, with every scalar a string. Undefined unless it is a sound mapping. */
export function readYamlData(source: string): YamlData | undefined {
  const data = parseYaml('', source, [])?.data;
  // Aliases share their objects, and a change must reach only one.
  return isMapping(data) ? (JSON.parse(JSON.stringify(data)) as YamlData) : undefined;
}

/**
 * Lets `change` alter a file's data, and rewrites only the lines that hold what it altered. An item
 * that it moves takes its comments along. Numbers and flags may be given as such.
 */
export function changeYaml(source: string, change: (data: YamlData) => void): string {
  let text = source.replaceAll('\r\n', '\n');
  let present = readYamlData(text);
  if (!present) throw invalid('bad_yaml', 'The file is not sound YAML. Mend it as text first.');
  const wanted = structuredClone(present);
  const origins = originsOf(wanted, present, new Map());
  change(wanted);
  if (isSameData(present, wanted)) return source;

  for (let pass = 0; present && pass < PASSES; pass++) {
    const { contents } = parseDocument(text, { schema: 'failsafe', keepSourceTokens: true });
    if (!isCollection(contents)) break;
    text = new Splicer(text, origins).rewrite(contents, present, wanted);
    present = readYamlData(text);
    if (isSameData(present, wanted))
      return source.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
  }
  throw invalid(
    'bad_yaml',
    'This change cannot be made without rewriting the file. Make it in the YAML itself.',
  );
}

function originsOf(copy: unknown, original: unknown, origins: Origins): Origins {
  if (!(copy instanceof Object && original instanceof Object)) return origins;
  origins.set(copy, original);
  for (const [key, inner] of Object.entries(copy))
    originsOf(inner, Reflect.get(original, key), origins);
  return origins;
}
