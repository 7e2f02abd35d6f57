# The periodic cleanup. It removes abandoned uploads, old entries of the activity trail, expired
# files and content that nothing needs. Several nodes can safely run it at the same time.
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
