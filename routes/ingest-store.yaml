# The copy and the delete that routes/ingest.yaml calls.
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
