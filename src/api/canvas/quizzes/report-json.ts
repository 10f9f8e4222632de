import type { Exam } from '#records/exams/exam.ts';
import { filenameOf, readSize, verifierOf } from '#operations/reports/file.ts';
import type { Report, ReportType } from '#operations/reports/report.ts';
import type { Api } from '../../http/call.ts';
import { time } from '../json.ts';
import { CANVAS_PREFIX } from '../wire.ts';

// A report, its progress and its file have one id.

const READABLE_TYPES: Record<ReportType, string> = {
  student_analysis: 'Student Analysis',
  item_analysis: 'Item Analysis',
};

export async function reportJson(api: Api, exam: Exam, report: Report): Promise<object> {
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

export function progressJson(api: Api, report: Report): Record<string, unknown> {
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

export async function fileJson(api: Api, report: Report): Promise<object> {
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

function timesOf({ createdAt, updatedAt }: Report): object {
  return { created_at: time(createdAt), updated_at: time(updatedAt) };
}
