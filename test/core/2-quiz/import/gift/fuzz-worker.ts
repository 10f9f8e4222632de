import { parentPort, workerData } from 'node:worker_threads';
import { isAiken, readAiken } from '#quiz/import/aiken.ts';
import { Bank } from '#quiz/import/bank.ts';
import { isGift, readGift } from '#quiz/import/gift/index.ts';
import { Unsupported } from '#quiz/import/limits.ts';
import { translate } from '#quiz/import/moodle/calculated/formula.ts';

function pythonOf(text) {
  try {
    return translate(text, (name) => (name === 'a' ? name : undefined));
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

async function outcomeOf(text) {
  const bank = new Bank('Fuzz');
  await readGift(text, bank);
  await readAiken(text, bank);
  const reasons = bank.skipped.map(({ reason }) => reason);
  return {
    isKnown: isGift(text) || isAiken(text),
    read: bank.entries.length,
    reasons,
    python: pythonOf(text),
  };
}

async function run() {
  const outcomes = [];
  for (const text of workerData) outcomes.push(await outcomeOf(text));
  parentPort.postMessage(outcomes);
}

void run();
