/** Only what would be read as markup is escaped, since a person will edit the result. */
const MARKUP = new RegExp(
  [
    /\\(?=[\p{P}\p{S}\n\ue000-\uf8ff]|$)/u,
    /`|(?<! )\*|\*(?! )|~(?=~)|(?<=~)~/u,
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
    /\](?=[(:]|$)/u,
    /<(?=\/?su[bp]>|[^\s<>]*[:@][^\s<>]*>)/u,
    /&(?=#?\w+;)/u,
    /\$(?=[\p{L}_{\ue000-\uf8ff])/u,
    /(?<![lL])·|·(?![lL])/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

/** Markdown that shows this text as it is, anywhere but at the start of a line. */
export function escapeInline(text: string): string {
  return text.replace(MARKUP, '\\$&');
}

/** Keeps the start of each line from making a list, a heading, a quote or a rule. */
export function escapeLineStarts(markdown: string): string {
  return markdown
    .replace(/^( {0,3})(?=[-+*](?: |$)|#{1,6}(?: |$)|>|[-=|:][-=|: ]*$)/gm, '$1\\')
    .replace(/^( {0,3}\d{1,9})(?=[.)](?: |$))/gm, '$1\\');
}

export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
