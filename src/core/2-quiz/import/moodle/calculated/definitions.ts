// What a script defines for itself, where Python has nothing that does as PHP does.

/** Each stands after those that it calls. */
const DEFINITIONS = {
  rounded: `def rounded(x, places=0):
    """Takes a half away from zero, which round() does not."""
    shifted = Decimal(f"{x:.15g}").scaleb(int(places))
    return float(shifted.to_integral_value(ROUND_HALF_UP).scaleb(-int(places)))`,
  tidy: `def tidy(x):
    """At most 14 digits, and no point in a whole number."""
    x = x if isinstance(x, int) else float(f"{x:.14g}")
    return int(x) if x == int(x) and abs(x) < 1e15 else x`,
  significant: `def significant(x, digits):
    places = digits - 1 - Decimal(f"{x:.{digits - 1}e}" if x else 0).adjusted()
    x = rounded(x, places)
    return Decimal(f"{x:.{max(places, 0)}f}") if 1e-6 <= abs(x) < 1e15 else tidy(x)`,
  remainder: `def remainder(x, y):
    """Of the whole parts, with the sign of x."""
    return abs(int(x)) % abs(int(y)) * (-1 if x < 0 else 1)`,
  logarithm: `def logarithm(x, base):
    exact = {2: math.log2, 10: math.log10}.get(base)
    return exact(x) if exact else math.log(x, base)`,
  bindec: `def bindec(x):
    return int(str(abs(x)).removesuffix(".0"), 2)`,
  octdec: `def octdec(x):
    return int(str(abs(x)).removesuffix(".0"), 8)`,
  decbin: `def decbin(x):
    return int(f"{int(x) % 2**64:b}")`,
  decoct: `def decoct(x):
    return int(f"{int(x) % 2**64:o}")`,
};

export const DEFINED_NAMES = Object.keys(DEFINITIONS);

/** The code, after the imports and definitions that it needs. */
export function withDefinitions(code: string): string {
  const body = Object.entries(DEFINITIONS).reduceRight(
    (rest, [name, definition]) => (rest.includes(`${name}(`) ? `${definition}\n\n\n${rest}` : rest),
    code,
  );
  const imports = [
    body.includes('math.') && 'import math',
    body.includes('random.') && 'import random',
    body.includes('Decimal(') && 'from decimal import ROUND_HALF_UP, Decimal',
  ].filter(Boolean);
  return [imports.join('\n'), body].join(body === code ? '\n\n' : '\n\n\n').trimStart();
}
