// The rules of docs/regrades.md over plain values. It shares no code with the product, and keeps
// no marks: it works them out from the beginning whenever it is asked.
import fc from 'fast-check';

export const FILES = ['peru', 'ecuador'];
export const CITIES = ['Lima', 'Quito', 'Bogotá'];
const WORTH = 50;

const perFile = (value, options = {}) =>
  fc.record(Object.fromEntries(FILES.map((file) => [file, value])), options);
const city = fc.constantFrom(...CITIES);
const policy = fc.constantFrom(
  'current_correct_only',
  'current_and_previous_correct',
  'full_credit',
  'no_regrade',
);
const sometimes = (value) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, { arbitrary: value, weight: 1 });
const event = (verb: string, fields: object) => fc.record({ verb: fc.constant(verb), ...fields });

const version = { keys: perFile(city), hasTypo: fc.boolean() };
const begin = event('begin', { picks: perFile(fc.option(city)) });
const regrade = event('regrade', {
  terms: fc.record({
    policy: fc.oneof(fc.constant('current_correct_only'), policy),
    questions: fc.oneof(fc.constant({}), perFile(policy, { requiredKeys: [] })),
    only_if_higher: sometimes(fc.constant(true)),
  }),
  only: sometimes(fc.array(fc.nat(), { minLength: 1, maxLength: 3 })),
  cancelAfter: sometimes(fc.nat(2)),
});
const mark = { student: fc.nat(), file: fc.constantFrom(...FILES), points: fc.nat(WORTH) };
const anyEvent = fc.oneof(
  { weight: 6, arbitrary: regrade },
  { weight: 4, arbitrary: event('upload', version) },
  { weight: 3, arbitrary: event('undo', { regrade: fc.nat() }) },
  { weight: 1, arbitrary: event('mark', mark) },
  { weight: 1, arbitrary: event('finish', { student: fc.nat() }) },
  { weight: 1, arbitrary: begin },
);

/** Four students begin and three finish. Then anything may happen. */
export const anyHistory = fc.record({
  first: fc.record(version),
  events: fc
    .tuple(
      fc.array(begin, { minLength: 4, maxLength: 4 }),
      fc.array(anyEvent, { minLength: 10, maxLength: 18, size: 'max' }),
    )
    .map(([begins, rest]) => [
      ...begins,
      ...Array(3).fill({ verb: 'finish', student: 0 }),
      ...rest,
    ]),
});

export class Model {
  versions = [];
  students = [];
  regrades = [];

  constructor(first) {
    this.upload(first);
  }

  /** Points each event at a student or a regrade that it can happen to by then, or drops it. */
  *possible(events) {
    const among = (list, fits, number: number) => {
      const places = [...list.keys()].filter((place) => fits(list[place]));
      return places[number % places.length];
    };
    for (const each of events) {
      const aimed = {
        finish: () => ({ student: among(this.students, (s) => !s.isFinished, each.student) }),
        mark: () => ({ student: among(this.students, (s) => s.isFinished, each.student) }),
        undo: () => ({ regrade: among(this.regrades, (r) => !r.isUndone, each.regrade) }),
        regrade: () => each.only && { only: each.only.map((n) => n % this.students.length) },
      }[each.verb]?.();
      if (!Object.values(aimed ?? {}).includes(undefined)) yield { ...each, ...aimed };
    }
  }

  upload({ keys }) {
    this.versions.push(keys);
  }

  begin({ picks }) {
    this.students.push({ picks, keys: this.versions.at(-1), marks: {}, met: [] });
  }

  finish({ student }) {
    this.students[student].isFinished = true;
  }

  mark({ student, file, points }) {
    this.students[student].marks[file] = points;
  }

  regrade({ terms, only, cancelAfter }) {
    const regrade = { ...terms, version: this.versions.length, keys: this.versions.at(-1) };
    this.regrades.push(regrade);
    const wanted = this.students.filter((_, place) => only?.includes(place) ?? true);
    const finished = wanted.filter(({ isFinished }) => isFinished);
    for (const student of cancelAfter === undefined ? wanted : finished.slice(0, cancelAfter))
      student.met.push({ regrade, marked: Object.keys(student.marks) });
  }

  undo({ regrade }) {
    this.regrades[regrade].isUndone = true;
  }

  /** For each student who has finished, each question's points and the key that the review shows. */
  results() {
    return this.students.map((student) => (student.isFinished ? resultOf(student) : undefined));
  }
}

function resultOf({ picks, keys, marks, met }) {
  const worthOf = (file: string, key: string) => (picks[file] === key ? WORTH : 0);
  const each = (make) => Object.fromEntries(FILES.map((file) => [file, make(file)]));
  let now = each((file) => ({
    points: worthOf(file, keys[file]),
    key: keys[file],
    last: keys[file],
  }));

  for (const { regrade, marked } of met.filter(({ regrade }) => !regrade.isUndone)) {
    const next = each((file) =>
      regraded(now[file], file, regrade, worthOf(file, regrade.keys[file])),
    );
    const total = (state) =>
      FILES.reduce((sum, file) => sum + (marked.includes(file) ? 0 : state[file].points), 0);
    const isLeftAlone = regrade.only_if_higher && total(next) <= total(now);
    now = each((file) =>
      isLeftAlone && next[file].points !== now[file].points
        ? {
            ...next[file],
            points: now[file].points,
            credit: now[file].credit,
            spared: regrade.version,
          }
        : next[file],
    );
  }
  return each((file) => ({ points: marks[file] ?? now[file].points, key: now[file].key }));
}

function regraded(was, file: string, { policy, questions, version, keys }, byNewKey: number) {
  const named = questions[file];
  const key = keys[file];
  if ((named ?? policy) === 'full_credit') return { ...was, points: WORTH, credit: true };
  if (named === 'no_regrade') return { ...was, last: key, spared: undefined };
  if (!named && policy === 'no_regrade') return was;

  const isRepeat = was.spared === version && Object.keys(questions).length === 0;
  if (!named && key === was.last && !isRepeat) return was;
  if (was.credit && named !== 'current_correct_only')
    return { points: WORTH, credit: true, key, last: key };
  const floor = (named ?? policy) === 'current_and_previous_correct' ? was.points : 0;
  return { points: Math.max(byNewKey, floor), key, last: key };
}
