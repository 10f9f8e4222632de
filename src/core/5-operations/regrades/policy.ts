import { z } from 'zod';

export const Policy = z.enum([
  'current_correct_only',
  'current_and_previous_correct',
  'full_credit',
  'no_regrade',
]);
export type Policy = z.infer<typeof Policy>;

/** What a regrade asks for. */
export const Terms = z.object({
  /** The version whose key it applies. */
  versionId: z.int(),
  policy: Policy,
  /** By question id, for the questions that it names. */
  policies: z.record(z.string(), Policy),
  onlyIfHigher: z.boolean(),
  /** A regrade of edition 1 heeds no earlier policy but full credit, which it never lifts. */
  edition: z.literal([1, 2]),
});
export type Terms = z.infer<typeof Terms>;

export function policyFor({ policy, policies }: Terms, questionId: number): Policy {
  return policies[questionId] ?? policy;
}

export function isNamed({ policies }: Terms, questionId: number): boolean {
  return questionId in policies;
}

/** `no_regrade` for all the other questions says nothing of their keys. By name, it turns a key down. */
export function weighsKey(terms: Terms, questionId: number): boolean {
  const policy = policyFor(terms, questionId);
  return policy === 'no_regrade' ? isNamed(terms, questionId) : policy !== 'full_credit';
}
