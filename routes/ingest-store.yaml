# The routes that write, verify and delete objects. routes/ingest.yaml calls them.
- errorHandler: {noErrorHandler: {}}

# Puts received bytes under their content key, unless they were sent straight there.
- route:
    id: write-content
    streamCache: false
    from:
      uri: direct:write-content
      steps:
        - process: {ref: aimAtContentKey}                    # sets S3 headers; buffered bytes become the body
        - choice:
            when:
              - expression: {ref: {expression: isHeld}}
                steps:
                  - to: {uri: "aws2-s3:_store"}
              - expression: {ref: {expression: isStaged}}
                steps:
                  - process: {ref: checkStagedLength}        # verifies the staged object's size
                  - to: {uri: "aws2-s3:_store?operation=copyObject"}

# Makes sure that the content is stored, and that garbage collection can no longer delete it.
- route:
    id: confirm-content
    streamCache: false
    from:
      uri: direct:confirm-content
      steps:
        - process: {ref: awaitCollectors}                    # with a hold: isCollected if the content is gone
        - filter:
            expression: {ref: {expression: isCollected}}
            steps:
              - to: {uri: "direct:write-content"}
        - filter:
            expression: {ref: {expression: isNewContent}}
            steps:
              - process: {ref: checkStoredLength}

# Cleans up after an upload, whether or not the commit succeeded.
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
