// An `<item>` as plain data, whatever its type. Every text in it is HTML.

import { QUIZ_LIMITS } from '../../format/limits.ts';
import { Unsupported } from '../limits.ts';
import { escapeHtml } from '../text/escape.ts';
import type { XmlElement } from '../xml.ts';
import { htmlOf, isMislabelled, materialsOf } from './material.ts';

export interface Label {
  ident: string;
  html: string;
  attributes: XmlElement['attributes'];
}

/** A place to answer: the choices, a row, a category or a blank. */
export interface Response {
  ident: string;
  html: string;
  labels: Label[];
  element: XmlElement;
}

/** A `<respcondition>`. */
export interface Condition {
  /** Its comparisons, such as `<varequal>`, without those that are negated. */
  tests: XmlElement[];
  points: number;
  /** It earns points, or is called right in a question that is worth none. */
  isKey: boolean;
  feedbackIdents: string[];
}

export interface Item {
  element: XmlElement;
  fields: Map<string, string>;
  html: string;
  responses: Response[];
  conditions: Condition[];
  feedback: Map<string, string>;
  /** The HTML of further materials of this item. */
  htmlOf(materials: XmlElement[]): string;
}

/** Room for each option to be a key and to have feedback, and a bound on the work of pairing them. */
const MOST_TESTS = 10 * QUIZ_LIMITS.options;

export function readItem(element: XmlElement): Item {
  const presentation = element.child('presentation');
  if (!presentation) throw new Unsupported('The file holds no text for it.');
  const statement = materialsOf(presentation);
  const isAllHtml = isMislabelled(statement);
  const html = (materials: XmlElement[]): string => htmlOf(materials, isAllHtml);
  const responses = responsesIn(presentation).map((response) => ({
    ident: response.attributes.ident ?? '',
    html: html(materialsOf(response)),
    labels: response.descendants('response_label').map((label) => ({
      ident: label.attributes.ident?.trim() ?? '',
      html: html(materialsOf(label)) || escapeHtml(label.text.trim()),
      attributes: label.attributes,
    })),
    element: response,
  }));
  const conditions = element.descendants('respcondition').map(readCondition);
  const { options } = QUIZ_LIMITS;
  if (
    [responses, ...responses.map(({ labels }) => labels)].some(({ length }) => length > options) ||
    conditions.reduce((sum, { tests }) => sum + 1 + tests.length, 0) > MOST_TESTS
  )
    throw new Unsupported(`It has more than ${options} options, answers or blanks.`);
  return {
    element,
    fields: fieldsOf(element.child('itemmetadata')),
    html: html(statement),
    responses,
    conditions,
    feedback: new Map(
      element
        .children('itemfeedback')
        .map((each) => [each.attributes.ident ?? '', html(materialsOf(each))]),
    ),
    htmlOf: html,
  };
}

export function fieldsOf(element: XmlElement | undefined): Map<string, string> {
  const fields = element?.children('qtimetadata').flatMap((each) => each.children()) ?? [];
  const textOf = (field: XmlElement, name: string): string => field.child(name)?.text.trim() ?? '';
  return new Map(fields.map((field) => [textOf(field, 'fieldlabel'), textOf(field, 'fieldentry')]));
}

function responsesIn(element: XmlElement): XmlElement[] {
  return element
    .children()
    .flatMap((child) => (child.name.startsWith('response_') ? [child] : responsesIn(child)));
}

function readCondition(condition: XmlElement): Condition {
  const setvar = condition.child('setvar');
  const points = (Number(setvar?.text) || 0) * (setvar?.attributes.action === 'Subtract' ? -1 : 1);
  return {
    tests: condition.children('conditionvar').flatMap(testsIn),
    points,
    isKey: points > 0 || condition.attributes.correctanswer === 'Yes',
    feedbackIdents: condition
      .children('displayfeedback')
      .map(({ attributes }) => attributes.linkrefid ?? ''),
  };
}

function testsIn(element: XmlElement): XmlElement[] {
  return element.children().flatMap((child) => {
    if (child.name === 'not') return [];
    return child.name.startsWith('var') ? [child] : testsIn(child);
  });
}

/** Whether a test is about this response. Scripts misname an item's only one. */
export function isAbout({ attributes }: XmlElement, response: Response, item: Item): boolean {
  return item.responses.length === 1 || attributes.respident === response.ident;
}

/** The labels that the key names, in the key's order. */
export function rightLabels(item: Item, response: Response): Label[] {
  const labels = item.conditions
    .filter(({ isKey }) => isKey)
    .flatMap(({ tests }) => tests)
    .filter((test) => isAbout(test, response, item))
    .flatMap((test) => response.labels.find(({ ident }) => ident === test.text.trim()) ?? []);
  return [...new Set(labels)];
}

export function onlyResponse({ responses: [response, another] }: Item): Response {
  if (!response || another)
    throw new Unsupported('It has not the one list of options that its type needs.');
  return response;
}

/** New Quizzes can switch off the partial credit that Classic Quizzes always gives. */
export function isAllOrNothing({ fields }: Item): boolean {
  return /^(AllOrNothing|DeepEquals)$/.test(fields.get('scoring_algorithm') ?? '');
}

export const NO_KEY = 'The file marks no answer as right.';
