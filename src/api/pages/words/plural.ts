type Forms = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };

/** Says a number in the form that its language gives it. `#` stands for the number. */
export function plural(language: string, forms: Forms): (count: number) => string {
  const rules = new Intl.PluralRules(language);
  return (count) => (forms[rules.select(count)] ?? forms.other).replace('#', String(count));
}
