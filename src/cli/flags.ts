import { type Command, InvalidArgumentError } from 'commander';
import { QUEUE_NAMES, type QueueName } from '#platform/queue/jobs.ts';
import { languageTag } from '#quiz/format/languages.ts';

// Readers of the values of command-line flags.

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && +text >= min && +text <= max) return +text;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export const id = wholeNumber(1, Number.MAX_SAFE_INTEGER);

export function language(text: string): string {
  const tag = languageTag(text);
  if (tag === null)
    throw new InvalidArgumentError('It must be a language code, such as en or pt-BR.');
  return tag;
}

/** Adds `name=value` to the earlier uses of a repeatable flag. */
export function setting(text: string, earlier: Record<string, string>): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined)
    throw new InvalidArgumentError('It must be name=value.');
  return { ...earlier, [name]: value };
}

export function queueList(text: string): QueueName[] {
  const names = text.split(',').map((name) => name.trim());
  const known = QUEUE_NAMES.filter((name) => names.includes(name));
  if (known.length === new Set(names).size) return known;
  throw new InvalidArgumentError(`The queues are ${QUEUE_NAMES.join(', ')}.`);
}

export function withServerFlags(command: Command): Command {
  return command
    .option('--url <url>', 'where Gradeline runs (default: PUBLIC_URL, or this machine)')
    .option('--token <token>', 'an API token (default: GRADELINE_ADMIN_TOKEN)');
}
