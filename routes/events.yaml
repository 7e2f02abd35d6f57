# Delivers the events that the commit route leaves in each receiver's outbox. These routes exist
# only when a receiver is configured.

# One attempt to deliver one event. A new event comes here straight from its commit. It leaves the
# outbox only after the receiver has accepted it.
- route:
    id: deliver-event
    precondition: "${ref:eventsEnabled}"
    from:
      uri: seda:deliver-event
      parameters:
        concurrentConsumers: "#bean:eventConcurrency"
        pollTimeout: 250
      steps:
        - doTry:
            steps:
              - process: {ref: readEvent}
              - filter:
                  expression: {simple: {expression: "${body} != null"}}
                  steps:
                    - process: {ref: sendEvent}
                    - process: {ref: recordDelivery}
                    - process: {ref: removeEvent}
              - process: {ref: settleEvent}
            doCatch:
              - exception: [java.lang.Throwable]
                steps:
                  - process: {ref: postponeEvent}

# Sends failed events to deliver-event again, once their backoff is over.
- route:
    id: retry-events
    precondition: "${ref:eventsEnabled}"
    from:
      uri: timer:retry-events
      parameters:
        delay: 0
        period: 250
      steps:
        - process: {ref: dispatchDueEvents}

# Takes over undelivered events from other nodes or an earlier run. The outbox is listed twice in
# each UPLOAD_EVENTS_TAKEOVER period, and page by page while there is a backlog.
- route:
    id: scan-outbox
    precondition: "${ref:eventsEnabled}"
    from:
      uri: timer:scan-outbox
      parameters:
        delay: 0
        period: 250
      steps:
        - process: {ref: scanOutbox}
        - process: {ref: dispatchDueEvents}
