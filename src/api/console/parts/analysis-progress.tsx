import type { VNode } from 'preact';
import type { Unfinished } from '#operations/analyses/analysis.ts';

/** Stands in for a result. The page reloads by itself once the analysis has ended. */
export function AnalysisProgress({ analysis }: { analysis: Unfinished }): VNode {
  if (analysis.state === 'failed') {
    return (
      <p class="notice bad" role="alert">
        The analysis failed: {analysis.failure} Reload this page in a minute to try again.
      </p>
    );
  }
  return (
    <div class="live-part" data-live>
      <progress value={analysis.progress} max={1} aria-label="Progress" />
      <p>
        {analysis.state === 'queued'
          ? 'Waiting for a worker…'
          : `Working: ${Math.floor(100 * analysis.progress)}% done.`}
      </p>
      <p class="quiet">You may leave this page. The work goes on without it.</p>
    </div>
  );
}
