# Drop folders. A consumer sends a file to these routes once the file has been unchanged for
# UPLOAD_DROP_QUIET. Many files run concurrently. The exchange property "drop" describes the file.
# If a step fails, the file stays where it is and the consumer retries it later.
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

# Removes a file from its folder. The file is first moved into .hashdrop/, where no writer can
# replace it. It is then deleted or moved on only if it still matches what was stored. If it has
# changed, or the node crashes here, the file is picked up again from .hashdrop/.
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

# Deletes old files from .done/ and .failed/, in the folders that have UPLOAD_DROP_KEEP_DONE.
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
