const STARTS = [
  // JSON, and XML or a whole HTML page
  /^[[\s]*\{\s*"|^\[\s*["[]|^<(\?xml|!doctype|html|quiz)\b/i,
  // YAML
  /^(---\n|(- )?(type|text|title|statement|questions?):(\s*\n|\s+[|>]|.*\n\s*[a-z_]+:))/,
  // A spreadsheet's header
  /^(?:[^\n,;\t{]{0,30}[,;\t]){0,5}"?(question|text)[ _]?(text)?"?[,;\t]\S/i,
];

/** Whether a text is in a notation whose values may hold whole questions in GIFT or Aiken. */
export function isOtherNotation(text: string): boolean {
  const start = text.trimStart().slice(0, 1000).replaceAll('\r', '');
  return STARTS.some((pattern) => pattern.test(start));
}
