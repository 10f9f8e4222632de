import { multipleChoiceWidget, singleChoiceWidget } from './choices.browser.ts';
import { fillInWidget } from './fill-in.browser.ts';
import { keyedFieldsWidget } from './keyed-fields.browser.ts';
import { essayWidget } from './open-question.browser.ts';
import { orderingWidget } from './ordering.browser.ts';
import type { Widget } from './widget.browser.ts';

const WIDGETS: Record<string, (question: HTMLElement) => Widget> = {
  SingleChoice: singleChoiceWidget,
  MultipleChoice: multipleChoiceWidget,
  FillIn: fillInWidget,
  Ordering: orderingWidget,
  Matching: keyedFieldsWidget,
  OpenQuestion: essayWidget,
};

export function widgetOf(question: HTMLElement): Widget {
  const widget = WIDGETS[question.dataset.type ?? ''];
  if (!widget) throw new Error('This script is older than its page.');
  return widget(question);
}
