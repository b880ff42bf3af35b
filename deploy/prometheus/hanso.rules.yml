# Alerts for servers that Prometheus scrapes as the job "hanso", every 15 seconds. The thresholds are starting points.
# After changing one, run `promtool test rules hanso.rules.test.yml`.

groups:
  - name: hanso
    interval: 15s
    rules:
      - alert: HansoDown
        expr: up{job="hanso"} == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: The server does not answer. Unless another does, crews must ring instead.

      - alert: HansoNotReady
        expr: hanso_ready == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: The server cannot do its work. /readyz says why.

      # In a region so busy that a message is always under way, raise the 0.
      - alert: HansoMessagesWaiting
        expr: max by (job) (hanso_messages_waiting) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: An SMS or mail provider, or a webhook, is not taking messages.

      - alert: HansoMessageFailed
        expr: increase(hanso_messages_total{state=~"failed|expired|unknown"}[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: A message may not have arrived. /admin/messages says why.

      - alert: HansoFault
        expr: increase(hanso_faults_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: The server met an error of its own. The log has it.

      # Summed, since screens move between servers. With fewer than 10, a few closed tabs would be half.
      - alert: HansoStreamsHalved
        expr: sum by (job) (hanso_streams) < (max_over_time(sum by (job) (hanso_streams)[15m:15s]) >= 10) / 2
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Over half of the live screens have gone. They may be unable to connect.

      - alert: HansoStreamsDropped
        expr: increase(hanso_streams_dropped_total[5m]) > 10
        labels: { severity: warning }
        annotations:
          summary: Screens are falling behind, and being made to reconnect.

      - alert: HansoDeliverySlow
        expr: histogram_quantile(0.99, rate(hanso_delivery_seconds_bucket[5m])) > 0.25
        labels: { severity: warning }
        annotations:
          summary: Changes are slow to reach screens.
