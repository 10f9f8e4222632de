import { z } from 'zod';

/** A platform's id of something, which can be stored. */
export const Id = z
  .string()
  .min(1)
  .max(255)
  .regex(/^[^\0\p{Surrogate}]*$/u);

/** What a launch can do without. */
export const Detail = Id.optional().catch(undefined);
