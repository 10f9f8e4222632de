/** Form fields as Python's canvasapi encodes them: `a[b][]=1`, with booleans as words. */
export function formOf(value: unknown, name = ''): [string, string][] {
  if (Array.isArray(value)) return value.flatMap((item) => formOf(item, `${name}[]`));
  if (typeof value !== 'object' || value === null)
    return value === null || value === undefined ? [] : [[name, String(value)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    formOf(inner, name ? `${name}[${key}]` : key),
  );
}
