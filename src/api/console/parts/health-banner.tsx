import type { VNode } from 'preact';
import type { Health } from '#operations/monitoring/health.ts';
import { problemsOf } from '#operations/monitoring/problems.ts';

/** What staff must know of the whole installation, whichever page they are on. */
export function HealthBanner({ health }: { health: Health }): VNode {
  const problems = problemsOf(health);
  return (
    <>
      {problems.length > 0 && (
        <section class="notice bad health" aria-label="Health">
          <strong>Work is not getting done. Tell whoever runs Gradeline.</strong>
          <ul>
            {problems.map(({ message }) => (
              <li>{message}</li>
            ))}
          </ul>
          <p>No saved answer is lost, and the work goes on by itself once the cause is mended.</p>
        </section>
      )}
      {health.isRehearsal && (
        <section class="notice" aria-label="Rehearsal">
          This is a copy, restored for a rehearsal. It sends no result, webhook or grade.
        </section>
      )}
    </>
  );
}
