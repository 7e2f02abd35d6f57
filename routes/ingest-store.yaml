# The writing, checking and deleting that routes/ingest.yaml calls.
- errorHandler: {noErrorHandler: {}}

# Puts received bytes under their content key, unless they were sent straight there.
- route:
    id: write-content
    streamCache: false
    from:
      uri: direct:write-content
      steps:
        - process: {ref: aimAtContentKey}                    # key -> S3 headers; held bytes -> body
        - choice:
            when:
              - expression: {ref: {expression: isHeld}}
                steps:
                  - to: {uri: "aws2-s3:_store"}
              - expression: {ref: {expression: isStaged}}
                steps:
                  - process: {ref: checkStagedLength}        # asks the store for the staged object
                  - to: {uri: "aws2-s3:_store?operation=copyObject"}

# Makes sure that the content is stored, and that no collector can delete it any more.
- route:
    id: confirm-content
    streamCache: false
    from:
      uri: direct:confirm-content
      steps:
        - process: {ref: awaitCollectors}                    # only with a hold; gone -> isCollected
        - filter:
            expression: {ref: {expression: isCollected}}
            steps:
              - to: {uri: "direct:write-content"}
        - filter:
            expression: {ref: {expression: isNewContent}}
            steps:
              - process: {ref: checkStoredLength}

# Runs whether or not the commit worked.
- route:
    id: discard
    streamCache: false
    from:
      uri: direct:discard
      steps:
        - filter:
            expression: {ref: {expression: isStagedToDelete}}
            steps:
              - process: {ref: aimAtFirstKey}
              - doTry:
                  steps:
                    - to: {uri: "aws2-s3:_store?operation=deleteObject"}
                  doCatch:
                    - exception: [org.hashdrop.content.ProblemException]
                      steps: [process: {ref: leaveStagedToSweep}]
        - removeHeaders: {pattern: "CamelAwsS3*"}
        - process: {ref: releaseUpload}                      # frees the buffer, closes the stream
