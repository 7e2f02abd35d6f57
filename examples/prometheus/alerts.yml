# Alerts for Hashdrop. Add this file to rule_files, and scrape each node as the job "hashdrop":
#   - job_name: hashdrop
#     metrics_path: /actuator/prometheus
#     authorization: {credentials_file: /etc/prometheus/hashdrop-read-token}
#     static_configs: [{targets: ["hashdrop-1:8080"]}]
# A counter does not exist until it is first incremented, so increase() misses that first increment.
# The "unless" clauses catch it by matching counters that have only just appeared.
groups:
  - name: hashdrop
    rules:
      - alert: HashdropDown
        expr: up{job="hashdrop"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is down or unreachable."

      - alert: HashdropStoreFailing
        expr: |
          sum by (code) (
            increase(hashdrop_errors_total{code=~"store-.*|damaged"}[10m]) > 0
            or (hashdrop_errors_total{code=~"store-.*|damaged"} unless hashdrop_errors_total offset 10m)
          )
        labels: {severity: critical}
        annotations:
          summary: "Requests fail with {{ $labels.code }}. The log has the root cause."

      - alert: HashdropInboxLate
        expr: max by (inbox) (hashdrop_inbox_late) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The inbox {{ $labels.inbox }} has not received its expected file by the deadline."

      - alert: HashdropFilesNotTaken
        expr: |
          sum by (inbox, action) (
            increase(hashdrop_activity_total{action=~"refused|skipped|denied", inbox!=""}[15m]) > 0
            or (hashdrop_activity_total{action=~"refused|skipped|denied", inbox!=""} unless hashdrop_activity_total offset 15m)
          )
        labels: {severity: warning}
        annotations:
          summary: "Files or requests were {{ $labels.action }}; see /activity?inbox={{ $labels.inbox }}&action={{ $labels.action }}."

      - alert: HashdropEventsStuck
        expr: max by (receiver) (hashdrop_receiver_backlog) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Events have been waiting for {{ $labels.receiver }}; see /activity/waiting."

      - alert: HashdropFolderUnreachable
        expr: max by (folder) (hashdrop_folder_reachable) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "No node can reach {{ $labels.folder }}. /actuator/health has the cause."

      - alert: HashdropUploadsQueueing
        expr: hashdrop_queue_length > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Requests keep queueing for a transfer slot on {{ $labels.instance }}. Give it more heap, or add a node."

      - alert: HashdropActivityLost
        expr: increase(hashdrop_trail_dropped_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has dropped entries of the activity trail."
