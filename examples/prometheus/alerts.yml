# An alert for each row of docs/runbook.md that a metric can show. The scrape job must be named gradeline.
groups:
  - name: gradeline
    rules:
      - alert: GradelineDown
        expr: up{job="gradeline"} == 0 or absent(up{job="gradeline"})
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The API or Postgres is down, or the scrape's token is refused.

      - alert: GradelineDatabaseRefusesWrites
        expr: gradeline_database_writable == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: Postgres cannot store answers. Its disk is full, or it is read-only.

      - alert: GradelineWorkStalled
        expr: gradeline_work_stalled == 1
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: 'Owed work stands still: {{ $labels.work }}.'

      - alert: GradelineQueueDown
        expr: min without (queue) (gradeline_queue_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The queues take no jobs. /readyz names the cause.

      - alert: GradelineQueuePaused
        expr: gradeline_queue_paused == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: The queue {{ $labels.queue }} is paused.

      - alert: GradelineNoWorker
        # Workers cannot report while Postgres refuses writes.
        expr: >-
          (gradeline_queue_up unless ignoring (process) gradeline_jobs_running)
          and ignoring (queue) gradeline_database_writable == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No worker serves the queue {{ $labels.queue }}.

      - alert: GradelineBacklog
        expr: gradeline_queue_age_seconds{queue=~"attempts|grading"} > 30
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Students wait for the queue {{ $labels.queue }}. Its workers are too few.

      - alert: GradelineJobsFailing
        expr: sum without (process, outcome) (increase(gradeline_job_seconds_count{outcome="error"}[2m])) > 0
        for: 3m
        labels: { severity: warning }
        annotations:
          summary: Jobs named {{ $labels.name }} keep failing. The workers' logs say why.

      - alert: GradelineSlowSaves
        expr: >-
          histogram_quantile(0.95, sum without (process, method, route, status) (
            rate(gradeline_request_seconds_bucket{route="/api/attempts/:attempt/answers"}[2m]))) > 1
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: More than one save in twenty takes over a second.

      - alert: GradelineDeliveriesWaiting
        expr: gradeline_deliveries{state="pending"} > 0 and delta(gradeline_deliveries{state="pending"}[10m]) >= 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Deliveries wait, and their number does not fall.

      - alert: GradelineDeliveriesDead
        expr: delta(gradeline_deliveries{state="dead"}[1h]) > 0
        labels: { severity: warning }
        annotations:
          summary: A delivery has been given up, and waits to be replayed.

      - alert: GradelineAttemptFailed
        expr: gradeline_attempts_failed > 0
        labels: { severity: critical }
        annotations:
          summary: A student cannot start, as a script broke for their seed.

      - alert: GradelineLaunchesRefused
        expr: >-
          sum without (process, method, route, status) (
            increase(gradeline_request_seconds_count{route="/exams/:exam/launch", status=~"4.."}[5m])) >= 5
        labels: { severity: warning }
        annotations:
          summary: Launches are being refused.
