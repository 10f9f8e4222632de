import type { PlatformParts } from '#platform/parts.ts';
import type { WithAdminToken } from '#tenancy/access/api-tokens.ts';
import type { WithGrace } from '#records/exams/gates.ts';
import type { WithOutlets } from '#records/results/record.ts';
import type { WithHealth } from '#operations/monitoring/health.ts';

/** All the parts, as the command line wires them for the API and the workers. No floor imports it. */
export interface Core extends PlatformParts, WithAdminToken, WithGrace, WithHealth, WithOutlets {}
