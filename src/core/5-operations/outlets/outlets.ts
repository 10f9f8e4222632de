import type { Carrier } from '#outbox/deliveries/delivery.ts';
import type { Outlet } from '#records/results/record.ts';
import { gradebookOutlet } from './gradebook.ts';
import { surlOutlet } from './surl.ts';
import { webhookOutlet } from './webhook.ts';

/** All that follows from a new result. Each says what it is owed, and later carries it. */
export const OUTLETS: readonly (Outlet & Carrier)[] = [surlOutlet, gradebookOutlet, webhookOutlet];

export const DELIVERY_KINDS = OUTLETS.map(({ kind }) => kind);
