// Reads a `<material>` as HTML, whichever way its texts are written.

import { escapeHtml } from '../text/escape.ts';
import type { XmlElement } from '../xml.ts';

const STARTS_AS_HTML = /^\s*<(p|div|h\d|table|ul|ol|pre)[\s>]/i;
const HOLDS_HTML = /<math xmlns=|<img [^<>]{0,200}FILEBASE/;

/** Those of an element, without those of its responses and their options. */
export function materialsOf(element: XmlElement | undefined): XmlElement[] {
  return (element?.children() ?? []).flatMap((child) => {
    if (child.name === 'material') return [child];
    return /^(response|render)_/.test(child.name) ? [] : materialsOf(child);
  });
}

/** Scripts label HTML as plain text. Canvas never does, and its plain `<p>` is an answer about HTML. */
export function isMislabelled(statement: XmlElement[]): boolean {
  return statement
    .flatMap((material) => material.children('mattext'))
    .some((text) => !isLabelledHtml(text) && STARTS_AS_HTML.test(text.text));
}

export function htmlOf(materials: XmlElement[], isAllHtml: boolean): string {
  return materials
    .map((material) =>
      material
        .children()
        .map((part) => partOf(part, isAllHtml))
        .join(''),
    )
    .join('<br>')
    .trim();
}

function isLabelledHtml({ name, attributes }: XmlElement): boolean {
  return name === 'mat_formattedtext' || /html/i.test(attributes.texttype ?? '');
}

function partOf(part: XmlElement, isAllHtml: boolean): string {
  const { uri, imagtype = 'image/png', label = '' } = part.attributes;
  switch (part.name) {
    case 'mattext':
    case 'matemtext':
    case 'mat_formattedtext':
      if (part.children().length > 0) return markupIn(part);
      return isAllHtml || isLabelledHtml(part) || HOLDS_HTML.test(part.text)
        ? part.text
        : plainAsHtml(part.text);
    case 'matimage':
      return tagOf('img', { src: uri ?? `data:${imagtype};base64,${part.text}`, alt: label });
    case 'mataudio':
    case 'matvideo':
      return `${tagOf(part.name.slice(3), { src: uri })}</${part.name.slice(3)}>`;
    case 'matbreak':
      return '<br>';
    case 'mat_extension':
      return htmlOf([part], isAllHtml);
    default:
      return '';
  }
}

function plainAsHtml(text: string): string {
  return escapeHtml(text.trim())
    .replace(/^[ \t]+/gm, (indent) => '&emsp;'.repeat(indent.length))
    .replaceAll('\n', '<br>');
}

/** HTML that its writer did not escape has been parsed as XML. */
function markupIn({ content }: XmlElement): string {
  return content
    .map((part) => {
      if (typeof part === 'string') return escapeHtml(part);
      const end = /^(br|hr|img)$/.test(part.name) ? '' : `</${part.name}>`;
      return tagOf(part.name, part.attributes) + markupIn(part) + end;
    })
    .join('');
}

function tagOf(name: string, attributes: XmlElement['attributes']): string {
  const written = Object.entries(attributes).map(
    ([key, value = '']) => ` ${key}="${escapeHtml(value).replaceAll('"', '&quot;')}"`,
  );
  return `<${name}${written.join('')}>`;
}
