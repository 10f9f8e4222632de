import { quote } from '../../format/problem.ts';
import type { Bank } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Source } from './contents.ts';
import { fieldsOf } from './item.ts';
import { amountOf } from './numbers.ts';

/** What a quiz settles for all of its questions. */
export interface Manner {
  shufflesAnswers: boolean;
  isSurvey: boolean;
}

const KEPT_SCORES = new Map([
  ['keep_highest', 'the highest score'],
  ['keep_latest', 'the latest score'],
  ['keep_average', 'the average score'],
  ['keep_first', 'the first score'],
]);

/** Carries over what belongs to a quiz, and notes what belongs to an exam. */
export async function applySettings(source: Source, bank: Bank): Promise<Manner> {
  const { settings, element, findImage } = source;
  const setting = (name: string): string =>
    settings?.child(name)?.text.trim() || settings?.child('assignment', name)?.text.trim() || '';
  const fields = fieldsOf(element);

  try {
    bank.statement = await bank.prose.html(setting('description'), findImage);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    bank.notes.add(`The quiz's description is left out. ${error.message}`);
  }
  bank.shuffle = setting('shuffle_questions') === 'true';

  const rules = examRules(setting, fields);
  if (rules.length > 0)
    bank.notes.add(`These settings belong to an exam, so set them there: ${rules.join('; ')}.`);
  if (fields.has('cc_profile') && element.descendants('item').length > 0)
    bank.notes.add(
      "This is a Common Cartridge's reduced copy, which may lack points, groups and some types of question. Canvas's own export has them all.",
    );
  const isSurvey = setting('quiz_type').endsWith('survey');
  if (isSurvey)
    bank.notes.add(
      'This is a survey, in which Canvas marks no answer. Here any single choice earns the points, and other questions are marked by their keys or by hand.',
    );
  return { shufflesAnswers: setting('shuffle_answers') === 'true', isSurvey };
}

function examRules(setting: (name: string) => string, fields: Map<string, string>): string[] {
  const minutes = amountOf(setting('time_limit') || fields.get('qmd_timelimit'));
  // An exam's attempts have no limit until one is set.
  const attempts = amountOf(setting('allowed_attempts') || fields.get('cc_maxattempts'));
  const kept = KEPT_SCORES.get(setting('scoring_policy'));
  const date = (name: string, event: string): string =>
    setting(name) && `${event} at ${quote(setting(name))} (UTC)`;
  const when = (name: string, rule: string): string => (setting(name) === 'true' ? rule : '');
  const calculator = setting('calculator_type');
  return [
    minutes ? `a time limit of ${minutes} minutes` : '',
    attempts ? `${attempts} ${attempts === 1 ? 'attempt' : 'attempts'}` : '',
    kept && attempts !== 1 ? `keeping ${kept}` : '',
    setting('access_code') && 'an access code',
    setting('ip_filter') && 'a filter of IP addresses',
    date('unlock_at', 'opening'),
    date('due_at', 'being due'),
    date('lock_at', 'closing'),
    when('one_question_at_a_time', 'one question at a time'),
    when('cant_go_back', 'no going back'),
    when('require_lockdown_browser', 'a lockdown browser'),
    calculator && calculator !== 'none' ? 'a calculator' : '',
    setting('hide_results') || setting('result_view_restricted') === 'true' ? 'hidden results' : '',
    setting('show_correct_answers') === 'false' ? 'hidden right answers' : '',
  ].filter(Boolean);
}
