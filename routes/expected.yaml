# Reports the inboxes whose expected file has not arrived. The bucket is checked at startup, at
# each deadline, and every few seconds while an inbox is late.
- route:
    id: check-deadlines
    precondition: "${ref:watchesDeadlines}"
    from:
      uri: timer:check-deadlines
      parameters:
        delay: 0
        period: 250
      steps:
        - process: {ref: checkDeadlines}
