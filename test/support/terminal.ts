import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { folderWith, GRADELINE } from './command.ts';
import { TMUX } from './programs.ts';
import { until } from './until.ts';

/** Runs the command in a real terminal: a tmux server of the test's own. */
export async function inTerminal(args: string[], settings: Record<string, string> = {}) {
  const socket = join(await folderWith(), 'tmux');
  const env = {
    PATH: process.env.PATH,
    LANG: 'C.UTF-8',
    GRADELINE_PYTHON: inject('python'),
    ...settings,
  };
  const tmux = (...words: string[]) =>
    execFileSync(TMUX, ['-u', '-f', '/dev/null', '-S', socket, ...words], {
      env,
      encoding: 'utf8',
    });

  const script = 'trap : INT; "$@"; echo "Exit status $?"; sleep 600';
  tmux(
    'new-session',
    '-d',
    '-x',
    '110',
    '-y',
    '200',
    'sh',
    '-c',
    script,
    'sh',
    process.execPath,
    GRADELINE,
    ...args,
  );
  onTestFinished(() => void tmux('kill-server'));

  const screen = () => tmux('capture-pane', '-p').trimEnd();
  const shows = (pattern: RegExp) =>
    until(`the terminal shows ${pattern}`, () => pattern.test(screen()) && screen(), 30);

  /** Presses a key, and waits for the screen to follow. */
  async function press(key: string) {
    const before = screen();
    tmux('send-keys', key);
    await until(`${key} has an effect on:\n${before}`, () => screen() !== before, 30);
  }

  return {
    shows,
    press,
    async type(prompt: RegExp, text: string) {
      await shows(prompt);
      tmux('send-keys', '-l', text);
      await press('Enter');
    },
    /** Moves the pointer of an open list to a line, and presses a key on it. */
    async pick(prompt: RegExp, line: string, key = 'Enter') {
      await shows(prompt);
      const pointed = () => until('a list is drawn', () => /❯[◯◉]? ?(.*)/.exec(screen())?.[1]);
      while (!(await pointed()).startsWith(line)) await press('Down');
      await press(key);
    },
  };
}
