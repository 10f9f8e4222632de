import type { PlatformParts } from './1-platform/parts.ts';
import type { WithAdminToken } from './3-tenancy/access/api-tokens.ts';
import type { WithGrace } from './4-records/exams/gates.ts';
import type { WithOutlets } from './4-records/results/record.ts';
import type { WithHealth } from './5-operations/monitoring/health.ts';

/** All the parts, as the command line wires them for the API and the workers. No floor imports it. */
export interface Core extends PlatformParts, WithAdminToken, WithGrace, WithHealth, WithOutlets {}
