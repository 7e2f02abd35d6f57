# Every file is stored by these routes. Each step reads and fills in the exchange property "upload".
# aws2-s3:_store is the configured bucket. A failure goes on to the caller's own error handler.
- errorHandler: {noErrorHandler: {}}
- route:
    id: ingest
    streamCache: false
    from:
      uri: direct:ingest
      steps:
        - process: {ref: describeUpload}                     # reads the headers; the body becomes a stream
        - to: {uri: "direct:receive"}
        - to: {uri: "direct:commit"}                         # the body becomes the receipt
- route:
    id: receive
    streamCache: false
    from:
      uri: direct:receive
      steps:
        - doTry:
            steps:
              - process: {ref: admitUpload}                  # refuses by declared size, type and name
              - process: {ref: reserveQuota}                 # reserves the declared length
              - process: {ref: lookUpDeclaredDigest}         # isDuplicate if that digest is already stored
              - filter:
                  expression: {ref: {expression: isNewContent}}
                  steps:
                    - process: {ref: holdOffSweep}           # keeps the sweep from removing its workspace
                    - process: {ref: hashBody}               # computes sha256 and size as the body is read
                    - process: {ref: aimAtFirstKey}          # sets the S3 headers to write to firstKey
                    - to: {uri: "aws2-s3:_store?multiPartUpload=true"}
                    - process: {ref: noteReceived}           # isHeld (in memory) if one S3 part, else isStaged
            doCatch: &discard-and-refuse
              - exception: [java.lang.Exception]
                steps: [to: {uri: "direct:discard"}, process: {ref: refuseUpload}]
- route:
    id: commit
    streamCache: false
    from:
      uri: direct:commit
      steps:
        - doTry:
            steps:
              - process: {ref: checkUpload}                  # validates name, inbox, size, type, quota; runs checks
              - process: {ref: holdContent}                  # writes a hold to holds/ while the next steps run
              - process: {ref: lookUpContentKey}             # isDuplicate if the content is already stored
              - filter:
                  expression: {ref: {expression: isNewContent}}
                  steps:
                    - to: {uri: "direct:write-content"}      # PUT from memory, or copy from tmp/
              - to: {uri: "direct:confirm-content"}          # verifies that the store has the object
              - process: {ref: recordName}                   # writes the version to names/
              - filter:
                  expression: {ref: {expression: isHoldLost}}
                  steps: [process: {ref: renewHold}, to: {uri: "direct:confirm-content"}]
              - process: {ref: recordActivity}               # queues an entry for a batched write to activity/
              - process: {ref: recordEvent}                  # writes the event to outbox/
              - process: {ref: awaitActivity}                # waits until the activity entry is written
              - process: {ref: issueReceipt}                 # sets the body, logs, and updates metrics
            doCatch: *discard-and-refuse
        - to: {uri: "direct:discard"}                        # deletes the staged object
