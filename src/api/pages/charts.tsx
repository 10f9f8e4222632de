import type { VNode } from 'preact';

// Bars are SVG, whose sizes are attributes: our policy forbids inline styles. Every figure is also text.

interface Chart {
  /** The names of one series or two. The first is drawn in the accent colour. */
  series: string[];
  rows: { label: string; values: (number | undefined)[] }[];
}

function percentOf(value: number, rows: Chart['rows'], least: number): number {
  const largest = Math.max(least, ...rows.flatMap(({ values }) => values.map((each) => each ?? 0)));
  return Math.max(0, (100 * value) / largest);
}

function Legend({ series }: Pick<Chart, 'series'>): VNode | null {
  if (series.length < 2) return null;
  return (
    <p class="legend" aria-hidden="true">
      {series.map((name, index) => (
        <span class={`series-${index}`}>{name}</span>
      ))}
    </p>
  );
}

export function BarChart({
  series,
  rows,
  format,
  full = 1,
}: Chart & { format: (value: number) => string; full?: number }): VNode {
  return (
    <div>
      <Legend series={series} />
      <dl class="bars">
        {rows.map(({ label, values }) => (
          <div>
            <dt>{label}</dt>
            {values.map(
              (value, index) =>
                value !== undefined && (
                  <dd class={`series-${index}`}>
                    <svg aria-hidden="true">
                      <rect width={`${percentOf(value, rows, full)}%`} height="100%" rx="3" />
                    </svg>
                    <span class="unseen">{series[index]}: </span>
                    {format(value)}
                  </dd>
                ),
            )}
          </div>
        ))}
      </dl>
    </div>
  );
}

/** How many scores lie in each band of ten per cent. Each series is a list of ten counts. */
export function Histogram({ counts }: { counts: Record<string, number[]> }): VNode {
  const series = Object.keys(counts);
  const rows = Array.from({ length: 10 }, (_, band) => ({
    label: band === 0 ? '<10%' : `${band * 10}%`,
    values: Object.values(counts).map((bands) => bands[band] ?? 0),
  }));
  return (
    <div class={series.length > 1 ? 'compared' : undefined}>
      {' '}
      <Legend series={series} />{' '}
      <dl class="histogram">
        {rows.map(({ label, values }) => (
          <div>
            <dt>{label}</dt>
            {values.map((value, index) => {
              const height = percentOf(value, rows, 1);
              return (
                <dd class={`series-${index}`} title={`${series[index] ?? ''}: ${value}`}>
                  <svg aria-hidden="true">
                    <rect y={`${100 - height}%`} height={`${height}%`} width="100%" rx="2" />
                  </svg>
                  <span class="unseen">{series[index]}: </span>
                  {value.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 0 })}
                </dd>
              );
            })}
          </div>
        ))}
      </dl>
    </div>
  );
}

interface Gap {
  label: string;
  note: string;
  difference: number;
  /** How far below zero chance reaches. */
  margin: number;
  isFlagged: boolean;
}

/** Each group's difference from the others as a dot, over the shortfall that chance can explain. */
export function GapChart({
  rows,
  format,
}: {
  rows: Gap[];
  format: (value: number) => string;
}): VNode {
  const reach = Math.max(
    0.1,
    ...rows.flatMap(({ difference, margin }) => [Math.abs(difference), margin]),
  );
  const width = (value: number): number => (47 * value) / reach;
  return (
    <div>
      <p class="legend gaps-legend" aria-hidden="true">
        <span class="series-0">Difference from equally able students</span>
        <span class="series-1">Shortfall that chance can explain</span>
      </p>
      <dl class="gaps">
        {rows.map(({ label, note, difference, margin, isFlagged }) => (
          <div class={isFlagged ? 'flagged' : undefined}>
            <dt>
              <bdi>{label}</bdi> <span class="quiet">({note})</span>
            </dt>
            <dd>
              <svg aria-hidden="true">
                <rect
                  x={`${50 - width(margin)}%`}
                  width={`${width(margin)}%`}
                  y="25%"
                  height="50%"
                />
                <line x1="50%" x2="50%" y2="100%" />
                <circle cx={`${50 + width(difference)}%`} cy="50%" r="5" />
              </svg>
              <span>
                {difference >= 0.005 && '+'}
                {format(difference)}
                {isFlagged && ' harder'}
                <span class="unseen">, where chance explains down to {format(-margin)}</span>
              </span>
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
