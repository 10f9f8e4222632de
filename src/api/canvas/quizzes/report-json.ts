import { z } from 'zod';
import type { Exam } from '#records/exams/exam.ts';
import { filenameOf, readSize, verifierOf } from '#operations/reports/file.ts';
import { type Report, ReportType } from '#operations/reports/report.ts';
import type { Api } from '../../http/call.ts';
import { time, Time } from '../json.ts';
import { CANVAS_PREFIX } from '../wire.ts';

// A report, its progress and its file have one id.

const READABLE_TYPES: Record<ReportType, string> = {
  student_analysis: 'Student Analysis',
  item_analysis: 'Item Analysis',
};

const TimesJson = z.object({ created_at: Time, updated_at: Time });
type TimesJson = z.infer<typeof TimesJson>;

export const ProgressJson = z
  .object({
    id: z.int(),
    context_id: z.int(),
    context_type: z.literal('Quizzes::QuizStatistics'),
    user_id: z.int().nullable(),
    tag: ReportType,
    completion: z.int(),
    workflow_state: z.string().meta({ enum: ['queued', 'running', 'completed', 'failed'] }),
    message: z.string().nullable(),
    results: z.null(),
    url: z.url(),
    ...TimesJson.shape,
  })
  .meta({ id: 'CanvasProgress' });
export type ProgressJson = z.infer<typeof ProgressJson>;

export const FileJson = z
  .object({
    id: z.int(),
    uuid: z.string(),
    display_name: z.string(),
    filename: z.string(),
    'content-type': z.literal('text/csv'),
    size: z.int(),
    url: z.url(),
    ...TimesJson.shape,
  })
  .meta({ id: 'CanvasFile' });
export type FileJson = z.infer<typeof FileJson>;

export const ReportJson = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    course_id: z.int(),
    report_type: ReportType,
    readable_type: z.string(),
    includes_all_versions: z.boolean(),
    anonymous: z.literal(false),
    generatable: z.literal(true),
    url: z.url(),
    ...TimesJson.shape,
    progress_url: z.url().optional(),
    progress: ProgressJson.optional(),
    file: FileJson.optional(),
  })
  .meta({ id: 'CanvasReport' });
export type ReportJson = z.infer<typeof ReportJson>;

export async function reportJson(api: Api, exam: Exam, report: Report): Promise<ReportJson> {
  const progress = report.state === 'unasked' ? undefined : progressJson(api, report);
  return {
    id: report.id,
    quiz_id: exam.id,
    // canvasapi needs it to delete a report that it has listed.
    course_id: exam.courseId,
    report_type: report.type,
    readable_type: READABLE_TYPES[report.type],
    includes_all_versions: report.allAttempts,
    anonymous: false,
    generatable: true,
    url: urlOf(api, `/courses/${exam.courseId}/quizzes/${exam.id}/reports/${report.id}`),
    ...timesOf(report),
    progress_url: progress?.url,
    progress,
    file: report.state === 'completed' ? await fileJson(api, report) : undefined,
  };
}

export function progressJson(api: Api, report: Report): ProgressJson {
  return {
    id: report.id,
    context_id: report.id,
    context_type: 'Quizzes::QuizStatistics',
    user_id: report.askerId,
    tag: report.type,
    completion: Math.floor(100 * report.progress),
    workflow_state: report.tries === 0 ? 'queued' : report.state,
    message: report.failure,
    results: null,
    url: urlOf(api, `/progress/${report.id}`),
    ...timesOf(report),
  };
}

export async function fileJson(api: Api, report: Report): Promise<FileJson> {
  const verifier = verifierOf(api.core.keyring, report);
  return {
    id: report.id,
    uuid: report.uuid,
    display_name: filenameOf(report),
    filename: filenameOf(report),
    'content-type': 'text/csv',
    size: await readSize(api.core.db, report),
    url: urlOf(api, `/files/${report.id}/download?verifier=${verifier}`),
    ...timesOf(report),
  };
}

function urlOf({ links }: Api, path: string): string {
  return links.base + CANVAS_PREFIX + path;
}

function timesOf({ createdAt, updatedAt }: Report): TimesJson {
  return { created_at: time(createdAt), updated_at: time(updatedAt) };
}
