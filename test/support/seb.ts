import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { inject } from 'vitest';

const READ_SETTINGS = `
import json, plistlib, sys
settings = plistlib.loads(sys.stdin.buffer.read())
print(json.dumps(dict(sorted(settings.items(), key=lambda item: item[0].lower())), separators=(",", ":")), end="")`;

export const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

/** What Safe Exam Browser makes of a file, by Python's own reader of property lists. */
export function readConfig(plist: string) {
  const json = execFileSync(inject('python'), ['-c', READ_SETTINGS], { input: plist }).toString();
  return { settings: JSON.parse(json), key: sha256(json) };
}
