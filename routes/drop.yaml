# Watched folders. A consumer sends a file once it has seen it rest for UPLOAD_DROP_QUIET, many
# files at a time. The exchange property "drop" describes it. If a step fails, the file stays where
# it is and the consumer sends it again later.
- errorHandler: {noErrorHandler: {}}

- route:
    id: drop-local
    precondition: "{{hashdrop.serving}}"
    from:
      uri: drop:local
      steps:
        - to: {uri: "direct:take"}

- route:
    id: drop-remote
    precondition: "{{hashdrop.serving}}"
    from:
      uri: drop:remote
      steps:
        - to: {uri: "direct:take"}

- route:
    id: drop-inboxes
    precondition: "{{hashdrop.serving}}"
    from:
      uri: drop:inboxes
      steps:
        - to: {uri: "direct:take"}

# The take command sends its files here too.
- route:
    id: take
    streamCache: false
    from:
      uri: direct:take
      steps:
        - doTry:
            steps:
              - process: {ref: lookUpEarlierVersion}
              - filter:
                  expression: {ref: {expression: isUnstored}}
                  steps:
                    - process: {ref: openFile}
                    - to: {uri: "direct:ingest"}
                    - process: {ref: noteStored}
            doCatch:
              - exception: [org.hashdrop.content.ProblemException]
                steps:
                  - process: {ref: noteRefusal}
        - choice:
            when:
              - expression: {ref: {expression: keepsFiles}}
                steps:
                  - process: {ref: rememberKept}
            otherwise:
              steps:
                - to: {uri: "direct:remove-source"}

# A file is first renamed into .hashdrop/, where no writer can replace it, and leaves only if it
# is still what was stored. One that is not, or whose node dies here, is taken again from there.
- route:
    id: remove-source
    from:
      uri: direct:remove-source
      steps:
        - process: {ref: claimAndVerify}
        - filter:
            expression: {ref: {expression: isVerified}}
            steps:
              - choice:
                  when:
                    - expression: {ref: {expression: isRefused}}
                      steps:
                        - process: {ref: moveToFailed}
                    - expression: {ref: {expression: deletesFiles}}
                      steps:
                        - process: {ref: deleteFile}
                  otherwise:
                    steps:
                      - process: {ref: moveToDone}

# Empties .done/ and .failed/ by age, in the folders that have UPLOAD_DROP_KEEP_DONE.
- route:
    id: sweep-done
    precondition: "{{hashdrop.serving}}"
    from:
      uri: timer:sweep-done
      parameters:
        delay: "#bean:sweepMillis"
        period: "#bean:sweepMillis"
      steps:
        - process: {ref: sweepDoneFiles}
