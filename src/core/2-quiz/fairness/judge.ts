import { type Group, groupsOf, varies } from './groups.ts';
import { chanceOf, type Comparison, marginOf, StratifiedScores } from './mantel.ts';
import {
  type ComparedGroup,
  type FairnessReport,
  FALSE_ALARMS,
  FEWEST_STUDENTS,
  type Finding,
  type ItemReport,
  SMALLEST_GAP,
} from './report.ts';
import { type Item, questionsIn, type Sample } from './sample.ts';
import { RestScores } from './strata.ts';

const MOST_PLOTTED = 12;

interface Tested {
  group: Group;
  comparison: Comparison;
}

/** Finds the values and drawn questions that were harder. `advance` hears the share that is done. */
export async function judgeFairness(
  sample: Sample,
  advance: (share: number) => Promise<void>,
): Promise<FairnessReport> {
  const { items } = sample;
  let steps = 0;
  const step = (): Promise<void> => advance(++steps / (3 * items.length));

  let comparisons = 0;
  for (const item of items) {
    comparisons += comparableGroups(sample, item).length;
    await step();
  }

  async function judgeAll(suspect: Set<number>): Promise<ItemReport[]> {
    const rest = new RestScores(sample, suspect);
    const reports: ItemReport[] = [];
    for (const item of items) {
      reports.push(judgeItem(sample, item, rest.strataFor(item), comparisons));
      await step();
    }
    return reports;
  }

  // All scripts of an attempt start from one seed, so an unfair question in the rest score would
  // cast its shadow on others. It is taken out, and everything is judged again.
  const first = await judgeAll(new Set());
  const suspects = items.filter((_, at) => first[at]?.verdict === 'harder').flatMap(questionsIn);
  return {
    students: sample.rows.filter(({ isFirst }) => isFirst).length,
    comparisons,
    items: suspects.length > 0 ? await judgeAll(new Set(suspects.map(({ id }) => id))) : first,
  };
}

function comparableGroups({ rows }: Sample, item: Item): Group[] {
  const counts = item.rows.map((row) => rows[row]?.isFirst ?? false);
  return counts.filter(Boolean).length < FEWEST_STUDENTS ? [] : groupsOf(item, counts);
}

function judgeItem(
  sample: Sample,
  item: Item,
  strata: (number | undefined)[],
  comparisons: number,
): ItemReport {
  const level = FALSE_ALARMS / comparisons;
  const scores = new StratifiedScores(item.scores, strata);
  const tested = comparableGroups(sample, item)
    .map((group) => ({ group, comparison: scores.compare(group.members) }))
    .filter((each): each is Tested => each.comparison !== undefined);
  const harder = distinctCauses(tested, scores, level);

  const describe = (each: Tested): ComparedGroup => ({
    label: each.group.label,
    students: each.group.members.length,
    mean: each.group.mean,
    gap: each.comparison.gap,
    margin: marginOf(each.comparison, level),
    isHarder: harder.includes(each),
  });
  const findings = harder.map((each): Finding => {
    const { question, aliases, entries } = each.group;
    return {
      ...describe(each),
      file: question.file,
      aliases,
      points: each.comparison.gap * question.score,
      pValue: chanceOf(each.comparison) * comparisons,
      attemptIds: entries.flatMap((entry) => sample.rows[item.rows[entry] ?? -1]?.attemptId ?? []),
    };
  });

  const questions = questionsIn(item);
  const titles = new Set(questions.map(({ title, file }) => title || file));
  const students = strata.filter((stratum) => stratum !== undefined).length;
  return {
    kind: item.kind,
    title: [...titles].slice(0, 3).join(', ') + (titles.size > 3 ? ', …' : ''),
    files: questions.map(({ file }) => file),
    versions: [...item.versions].sort((a, b) => a - b),
    verdict: verdictOn(item, { students, tested, harder }),
    students,
    leftOut: item.absences,
    comparisons: tested.length,
    groups: worthPlotting(tested, harder).map(describe),
    findings,
  };
}

function verdictOn(
  item: Item,
  { students, tested, harder }: { students: number; tested: Tested[]; harder: Tested[] },
): ItemReport['verdict'] {
  if (harder.length > 0) return 'harder';
  if (tested.length > 0) return 'no_difference';
  return students < FEWEST_STUDENTS || varies(item) ? 'too_few_students' : 'same_for_all';
}

/**
 * One hard value also lowers every range and every derived value that holds it. So the clearest
 * group is taken, and another only if it still stands out once those students are set aside.
 */
function distinctCauses(tested: Tested[], scores: StratifiedScores, level: number): Tested[] {
  const standsOut = (comparison: Comparison | undefined): boolean =>
    comparison !== undefined && comparison.gap >= SMALLEST_GAP && chanceOf(comparison) < level;
  const causes: Tested[] = [];
  let open = tested.filter(({ comparison }) => standsOut(comparison)).sort(clearestFirst);
  for (let cause; (cause = open.shift());) {
    causes.push(cause);
    scores.setAside(cause.group.members);
    open = open.filter(({ group }) => standsOut(scores.compare(group.members)));
  }
  return causes;
}

function clearestFirst(a: Tested, b: Tested): number {
  const ratio = ({ comparison: { gap, error } }: Tested): number => (error === 0 ? 0 : gap / error);
  return ratio(b) - ratio(a);
}

/** The findings, beside the groups of the variable that comes nearest to one. */
function worthPlotting(tested: Tested[], harder: Tested[]): Tested[] {
  const ranked = [...harder, ...tested.toSorted(clearestFirst)];
  const family = ranked.filter(({ group }) => group.family === ranked[0]?.group.family);
  const shown = new Set(
    [...new Set([...harder, ...family])].slice(0, Math.max(MOST_PLOTTED, harder.length)),
  );
  return tested.filter((each) => shown.has(each));
}
