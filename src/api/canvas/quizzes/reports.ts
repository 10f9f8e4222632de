import { z } from 'zod';
import { notFound } from '#platform/errors.ts';
import { lacking } from '#tenancy/access/authority.ts';
import { askForReport, currentReport } from '#operations/reports/ask.ts';
import { filenameOf, readContent } from '#operations/reports/file.ts';
import { dropReport, ReportType } from '#operations/reports/report.ts';
import { holding } from '../../access/rules.ts';
import { csvFileReply } from '../../http/csv.ts';
import { booleanField, choiceField } from '../../http/input.ts';
import { CSV, jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { QUIZ_PATH, theQuiz } from './locators.ts';
import { EMPTY, NO_CONTENT } from './no-content.ts';
import {
  fetchesReport,
  kindFor,
  kindsFor,
  mayHave,
  READER,
  readsReport,
  readsReportOfQuiz,
} from './report-access.ts';
import {
  fileJson,
  FileJson,
  progressJson,
  ProgressJson,
  reportJson,
  ReportJson,
} from './report-json.ts';

const PATH = `${QUIZ_PATH}/reports`;

const Scope = z.object({ includes_all_versions: booleanField.optional() });

/** canvasapi replaces its caller's `quiz_report`, so the scope may also stand beside it. */
const Wanted = Scope.extend({
  quiz_report: Scope.extend({ report_type: choiceField(ReportType.options) }),
});

const rule = holding('read_reports', theQuiz);

export const reportRoutes = [
  route(
    { method: 'get', path: PATH, rule, query: Scope, replies: { 200: z.array(ReportJson) } },
    async (call, { grant, query }) => {
      const reports = kindsFor(grant, query.includes_all_versions ?? false).map(async (kind) =>
        reportJson(call, grant.exam, await currentReport(call.core.db, kind)),
      );
      return jsonReply(200, await Promise.all(reports));
    },
  ),

  route(
    { method: 'post', path: PATH, rule, body: Wanted, replies: { 200: ReportJson } },
    async (call, { grant, body }) => {
      const { report_type, includes_all_versions = body.includes_all_versions } = body.quiz_report;
      const kind = kindFor(grant, report_type, includes_all_versions ?? false);
      if (!mayHave(grant, kind)) throw lacking(READER);
      const report = await askForReport(call.core, grant.actor, kind);
      return jsonReply(200, await reportJson(call, grant.exam, report));
    },
  ),

  route(
    {
      method: 'get',
      path: `${PATH}/:report`,
      rule: readsReportOfQuiz,
      replies: { 200: ReportJson },
    },
    async (call, { grant }) => jsonReply(200, await reportJson(call, grant.exam, grant.report)),
  ),

  route(
    { method: 'delete', path: `${PATH}/:report`, rule: readsReportOfQuiz, replies: { 204: EMPTY } },
    async ({ core }, { grant }) => {
      await dropReport(core.db, grant.report);
      return NO_CONTENT;
    },
  ),

  route(
    { method: 'get', path: '/progress/:report', rule: readsReport, replies: { 200: ProgressJson } },
    (call, { grant }) => {
      if (grant.report.state === 'unasked') throw notFound('progress');
      return jsonReply(200, progressJson(call, grant.report));
    },
  ),

  route(
    { method: 'get', path: '/files/:report', rule: readsReport, replies: { 200: FileJson } },
    async (call, { grant }) => {
      if (grant.report.state !== 'completed') throw notFound('file');
      return jsonReply(200, await fileJson(call, grant.report));
    },
  ),

  route(
    { method: 'get', path: '/files/:report/download', rule: fetchesReport, replies: { 200: CSV } },
    ({ core }, { grant: { report } }) => {
      if (report.state !== 'completed') throw notFound('file');
      return csvFileReply(filenameOf(report), readContent(core.db, report));
    },
  ),
];
