# Run with `promtool test rules hanso.rules.test.yml`. Each check names every alert that is firing at that time.
# A series has a value every 15 seconds, and 0x19 is twenty zeros.

rule_files: [hanso.rules.yml]
evaluation_interval: 15s

tests:
  - name: a server that stays down, but not a restart or another job
    interval: 15s
    input_series:
      - { series: 'up{job="hanso"}', values: 1 0 0 1x4 0x3 1x3 }
      - { series: 'up{job="other"}', values: 0x15 }
    promql_expr_test:
      - expr: &firing count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30s
        exp_samples: []
      - { expr: *firing, eval_time: 2m15s, exp_samples: [] }
      - { expr: *firing, eval_time: 2m30s, exp_samples: [{ labels: '{alertname="HansoDown"}', value: 1 }] }
      - { expr: *firing, eval_time: 3m, exp_samples: [] }

  - name: a server that stays unready, but not a moment of it
    interval: 15s
    input_series:
      - { series: 'hanso_ready', values: 1 0 0 1x4 0x3 1x3 }
    promql_expr_test:
      - { expr: *firing, eval_time: 30s, exp_samples: [] }
      - { expr: *firing, eval_time: 2m30s, exp_samples: [{ labels: '{alertname="HansoNotReady"}', value: 1 }] }
      - { expr: *firing, eval_time: 3m, exp_samples: [] }

  - name: messages that stay waiting, once for all servers, but not one under way at the first scrape
    interval: 15s
    input_series:
      - { series: 'hanso_messages_waiting{job="hanso",instance="a"}', values: 1 0x2 2x11 0x3 }
      - { series: 'hanso_messages_waiting{job="hanso",instance="b"}', values: 1 0x2 2x11 0x3 }
    promql_expr_test:
      - { expr: *firing, eval_time: 0s, exp_samples: [] }
      - { expr: *firing, eval_time: 2m45s, exp_samples: [] }
      - { expr: *firing, eval_time: 3m, exp_samples: [{ labels: '{alertname="HansoMessagesWaiting"}', value: 1 }] }
      - { expr: *firing, eval_time: 4m, exp_samples: [] }

  - name: a first message in each bad state, but not one sent or retried
    interval: 15s
    input_series:
      - { series: 'hanso_messages_total{channel="sms",state="sent"}', values: 0+1x240 }
      - { series: 'hanso_messages_total{channel="sms",state="queued"}', values: 0+1x240 }
      - { series: 'hanso_messages_total{channel="sms",state="failed"}', values: 0x3 1x236 }
      - { series: 'hanso_messages_total{channel="sms",state="expired"}', values: 0x83 1x156 }
      - { series: 'hanso_messages_total{channel="sms",state="unknown"}', values: 0x163 1x76 }
    promql_expr_test:
      - { expr: *firing, eval_time: 45s, exp_samples: [] }
      - { expr: *firing, eval_time: 1m, exp_samples: [{ labels: '{alertname="HansoMessageFailed"}', value: 1 }] }
      - { expr: *firing, eval_time: 20m, exp_samples: [] }
      - { expr: *firing, eval_time: 21m, exp_samples: [{ labels: '{alertname="HansoMessageFailed"}', value: 1 }] }
      - { expr: *firing, eval_time: 40m, exp_samples: [] }
      - { expr: *firing, eval_time: 41m, exp_samples: [{ labels: '{alertname="HansoMessageFailed"}', value: 1 }] }

  - name: a new fault, but not old ones or a restart
    interval: 15s
    input_series:
      - { series: 'hanso_faults_total', values: 3x3 0x3 1x31 }
    promql_expr_test:
      - { expr: *firing, eval_time: 1m45s, exp_samples: [] }
      - { expr: *firing, eval_time: 2m, exp_samples: [{ labels: '{alertname="HansoFault"}', value: 1 }] }
      - { expr: *firing, eval_time: 8m, exp_samples: [] }

  - name: screens that stay away, but not those that come back or move to another server
    interval: 15s
    input_series:
      - { series: 'hanso_streams{job="hanso",instance="a"}', values: 50x3 0x3 50x11 0x99 }
      - { series: 'hanso_streams{job="hanso",instance="b"}', values: 50x3 0x3 50x11 100x19 40x79 }
    promql_expr_test:
      - { expr: *firing, eval_time: 1m45s, exp_samples: [] }
      - { expr: *firing, eval_time: 9m, exp_samples: [] }
      - { expr: *firing, eval_time: 11m45s, exp_samples: [] }
      - { expr: *firing, eval_time: 12m, exp_samples: [{ labels: '{alertname="HansoStreamsHalved"}', value: 1 }] }
      - { expr: *firing, eval_time: 26m, exp_samples: [] }

  - name: not the closing of a few screens
    interval: 15s
    input_series:
      - { series: 'hanso_streams{job="hanso",instance="a"}', values: 4x3 1x19 }
    promql_expr_test:
      - { expr: *firing, eval_time: 5m, exp_samples: [] }

  - name: many dropped streams, but not a few
    interval: 15s
    input_series:
      - { series: 'hanso_streams_dropped_total', values: 0x19 5x39 25x29 }
    promql_expr_test:
      - { expr: *firing, eval_time: 6m, exp_samples: [] }
      - { expr: *firing, eval_time: 15m, exp_samples: [{ labels: '{alertname="HansoStreamsDropped"}', value: 1 }] }
      - { expr: *firing, eval_time: 21m, exp_samples: [] }

  - name: one slow delivery in 20, but not one in 200 or none at all
    interval: 15s
    input_series:
      - { series: 'hanso_delivery_seconds_bucket{le="0.1"}', values: 0x19 0+199x39 7960+190x19 }
      - { series: 'hanso_delivery_seconds_bucket{le="0.25"}', values: 0x19 0+199x39 7960+190x19 }
      - { series: 'hanso_delivery_seconds_bucket{le="1.0"}', values: 0x19 0+200x59 }
      - { series: 'hanso_delivery_seconds_bucket{le="+Inf"}', values: 0x19 0+200x59 }
    promql_expr_test:
      - { expr: *firing, eval_time: 4m, exp_samples: [] }
      - { expr: *firing, eval_time: 14m, exp_samples: [] }
      - { expr: *firing, eval_time: 19m, exp_samples: [{ labels: '{alertname="HansoDeliverySlow"}', value: 1 }] }
