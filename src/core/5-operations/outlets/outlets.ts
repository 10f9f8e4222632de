import type { Carrier } from '../../3-outbox/deliveries/delivery.ts';
import type { Outlet } from '../../4-records/results/record.ts';
import { gradebookOutlet } from './gradebook.ts';
import { surlOutlet } from './surl.ts';
import { webhookOutlet } from './webhook.ts';

/** All that follows from a new result. Each says what it is owed, and later carries it. */
export const OUTLETS: readonly (Outlet & Carrier)[] = [surlOutlet, gradebookOutlet, webhookOutlet];

export const DELIVERY_KINDS = OUTLETS.map(({ kind }) => kind);
