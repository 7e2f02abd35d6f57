# Removes what crashes and clients have abandoned, old activity, files that have expired and content
# that nothing needs. Every node may run it at once.
- route:
    id: sweep
    precondition: "{{hashdrop.serving}}"
    from:
      uri: timer:sweep
      parameters:
        delay: "#bean:sweepMillis"
        period: "#bean:sweepMillis"
      steps:
        - doTry:
            steps:
              - process: {ref: sweepWorkspaces}
              - process: {ref: sweepOpenUploads}
              - process: {ref: sweepActivity}
              - process: {ref: sweepHolds}
            doCatch:
              - exception: [org.hashdrop.content.ProblemException]
                steps:
                  - log:
                      loggingLevel: WARN
                      message: "The sweep stopped, and will run again. ${exception.message}"
