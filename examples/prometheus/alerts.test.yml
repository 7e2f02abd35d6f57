# Run with: promtool test rules alerts.test.yml
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - series: 'up{job="hashdrop", instance="a"}'
        values: 1x5 0x10
    alert_rule_test:
      - {alertname: HashdropDown, eval_time: 7m, exp_alerts: []}
      - alertname: HashdropDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, job: hashdrop, instance: a}
            exp_annotations:
              summary: "a is down or unreachable."

  - interval: 1m
    input_series:
      - series: 'hashdrop_errors_total{code="store-unavailable"}'
        values: _x20 1x20
      - series: 'hashdrop_errors_total{code="not-found"}'
        values: 0+5x40
    alert_rule_test:
      - {alertname: HashdropStoreFailing, eval_time: 35m, exp_alerts: []}
      - alertname: HashdropStoreFailing
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: critical, code: store-unavailable}
            exp_annotations:
              summary: "Requests fail with store-unavailable. The log has the root cause."

  - interval: 1m
    input_series:
      - series: 'hashdrop_inbox_late{inbox="acme", instance="a"}'
        values: 0x5 1x10
      - series: 'hashdrop_inbox_late{inbox="acme", instance="b"}'
        values: NaN 0x5 1x9
    alert_rule_test:
      - {alertname: HashdropInboxLate, eval_time: 5m, exp_alerts: []}
      - alertname: HashdropInboxLate
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, inbox: acme}
            exp_annotations:
              summary: "The inbox acme has not received its expected file by the deadline."

  - interval: 1m
    input_series:
      - series: 'hashdrop_activity_total{action="refused", inbox="acme"}'
        values: 1x30 2x10
      - series: 'hashdrop_activity_total{action="stored", inbox="acme"}'
        values: 0+5x40
    alert_rule_test:
      - {alertname: HashdropFilesNotTaken, eval_time: 25m, exp_alerts: []}
      - alertname: HashdropFilesNotTaken
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, inbox: acme, action: refused}
            exp_annotations:
              summary: "Files or requests were refused; see /activity?inbox=acme&action=refused."

  - interval: 1m
    input_series:
      - series: 'hashdrop_receiver_backlog{receiver="billing"}'
        values: 3x10 0 1x20
    alert_rule_test:
      - {alertname: HashdropEventsStuck, eval_time: 20m, exp_alerts: []}
      - alertname: HashdropEventsStuck
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, receiver: billing}
            exp_annotations:
              summary: "Events have been waiting for billing; see /activity/waiting."

  - interval: 1m
    input_series:
      - series: 'hashdrop_folder_reachable{folder="/in", instance="a"}'
        values: 0x40
      - series: 'hashdrop_folder_reachable{folder="/in", instance="b"}'
        values: 1x20 0x20
    alert_rule_test:
      - {alertname: HashdropFolderUnreachable, eval_time: 20m, exp_alerts: []}
      - alertname: HashdropFolderUnreachable
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, folder: /in}
            exp_annotations:
              summary: "No node can reach /in. /actuator/health has the cause."

  - interval: 1m
    input_series:
      - series: 'hashdrop_queue_length{instance="a"}'
        values: 9x5 0 4x20
    alert_rule_test:
      - {alertname: HashdropUploadsQueueing, eval_time: 12m, exp_alerts: []}
      - alertname: HashdropUploadsQueueing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: "Requests keep queueing for a transfer slot on a. Give it more heap, or add a node."

  - interval: 1m
    input_series:
      - series: 'hashdrop_trail_dropped_total{instance="a"}'
        values: 0x10 7x10
    alert_rule_test:
      - {alertname: HashdropActivityLost, eval_time: 9m, exp_alerts: []}
      - alertname: HashdropActivityLost
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: "a has dropped entries of the activity trail."
