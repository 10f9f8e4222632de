import { sql } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { lacking } from '#tenancy/access/authority.ts';
import { getCourse } from '#tenancy/accounts/courses.ts';
import { findInstitute } from '#tenancy/institutes/institutes.ts';
import { resolvePermission } from '#tenancy/roles/resolve.ts';
import { Role, selectRoles } from '#tenancy/roles/role.ts';
import { createExamIn, type Upload } from '../publishing/upload.ts';
import type { Visitor } from '../lti/courses.ts';
import { addLink } from './links.ts';
import type { Platform } from '../lti/platforms.ts';

/** An exam that an instructor brings. It stands in the institute's first course, and belongs to their own. */
export async function createOwnExam(
  parts: Uses<'db' | 'queues'>,
  visitor: Visitor & { platform: Platform },
  upload: Upload,
): Promise<void> {
  const { db } = parts;
  const institute = found('institute', await findInstitute(db, visitor.platform.instituteId));
  const course = await getCourse(db, institute.courseId);
  const role = await db.one(
    Role,
    sql`${selectRoles(institute.id)} where r.state = 'built_in' and r.base_type = ${visitor.staffType}`,
  );
  if (!resolvePermission(role, 'manage_assignments', course.path).here)
    throw lacking('the permission manage_assignments');
  await db.transaction(async (tx) => {
    const { id } = await createExamIn(parts, tx, { actor: visitor, course, upload });
    await addLink(tx, visitor, { linkedId: id, examId: id, isOwner: true });
  });
}
