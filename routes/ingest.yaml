# Every file is stored by these routes. Each step reads and fills in the exchange property "upload".
# aws2-s3:_store is the configured bucket. A failure goes on to the caller's own error handler.
- errorHandler: {noErrorHandler: {}}
- route:
    id: ingest
    streamCache: false
    from:
      uri: direct:ingest
      steps:
        - process: {ref: describeUpload}                     # headers -> upload; body -> stream
        - to: {uri: "direct:receive"}
        - to: {uri: "direct:commit"}                         # body -> receipt
- route:
    id: receive
    streamCache: false
    from:
      uri: direct:receive
      steps:
        - doTry:
            steps:
              - process: {ref: admitUpload}                  # refuses by declared size, type and name
              - process: {ref: reserveQuota}                 # room for its declared length
              - process: {ref: lookUpDeclaredDigest}         # a stored digest -> isDuplicate
              - filter:
                  expression: {ref: {expression: isNewContent}}
                  steps:
                    - process: {ref: holdOffSweep}           # keeps its workspace under tmp/ alive
                    - process: {ref: hashBody}               # as the body is read -> sha256, size
                    - process: {ref: aimAtFirstKey}          # firstKey -> S3 headers
                    - to: {uri: "aws2-s3:_store?multiPartUpload=true"}
                    - process: {ref: noteReceived}           # one part -> isHeld; more -> isStaged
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
              - process: {ref: checkUpload}                  # the gate: name, inbox, size, type, quota, checks
              - process: {ref: holdContent}                  # hold -> holds/, beside the next steps
              - process: {ref: lookUpContentKey}             # sha256 -> isDuplicate
              - filter:
                  expression: {ref: {expression: isNewContent}}
                  steps:
                    - to: {uri: "direct:write-content"}      # PUT from memory, or copy from tmp/
              - to: {uri: "direct:confirm-content"}          # asks the store for the object
              - process: {ref: recordName}                   # name -> names/
              - filter:
                  expression: {ref: {expression: isHoldLost}}
                  steps: [process: {ref: renewHold}, to: {uri: "direct:confirm-content"}]
              - process: {ref: recordActivity}               # entry -> activity/, in a batch
              - process: {ref: recordEvent}                  # receipt -> outbox/
              - process: {ref: awaitActivity}                # its entry was written meanwhile
              - process: {ref: issueReceipt}                 # receipt -> body, log and metrics
            doCatch: *discard-and-refuse
        - to: {uri: "direct:discard"}                        # deletes the staged object
