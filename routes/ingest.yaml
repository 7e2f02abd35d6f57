# Every file is stored by these routes. The exchange property "upload" describes it, and
# aws2-s3:_store is the configured bucket. Failures go to the caller's own error handler.

# In: a body that can be read as a stream. Out: the receipt.
- route:
    id: ingest
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:ingest
      steps:
        - process:
            ref: describeUpload
        - to:
            uri: direct:receive
        - to:
            uri: direct:commit

# Reads the body through SHA-256. A file that fits one part stays in memory. A larger one is
# uploaded under tmp/, or straight to its content key if its digest was declared.
- route:
    id: receive
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:receive
      steps:
        - doTry:
            steps:
              - process:
                  ref: admitUpload
              - process:
                  ref: lookUpDeclaredDigest
              - filter:
                  expression:
                    simple:
                      expression: "${exchangeProperty.upload.isDuplicate} == false"
                  steps:
                    - process:
                        ref: holdOffSweep
                    - process:
                        ref: hashBody
                    - setHeaders:
                        headers:
                          - name: CamelAwsS3Key
                            expression:
                              simple:
                                expression: "${exchangeProperty.upload.firstKey}"
                          - name: CamelAwsS3ContentType
                            expression:
                              simple:
                                expression: "${exchangeProperty.upload.contentType}"
                          - name: CamelAwsS3ContentLength
                            expression:
                              simple:
                                expression: "${exchangeProperty.upload.sizeBound}"
                    - to:
                        uri: aws2-s3:_store
                        parameters:
                          multiPartUpload: true
                    - process:
                        ref: noteReceived
            doCatch:
              - exception:
                  - java.lang.Exception
                steps:
                  - to:
                      uri: direct:discard
                  - process:
                      ref: refuseUpload

# The one commit step: content, then name, then event, and only then the receipt.
- route:
    id: commit
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:commit
      steps:
        - doTry:
            steps:
              - process:
                  ref: lookUpContentKey
              - filter:
                  expression:
                    simple:
                      expression: "${exchangeProperty.upload.isDuplicate} == false"
                  steps:
                    - to:
                        uri: direct:write-content
                    - process:
                        ref: checkStoredLength
              - process:
                  ref: recordName
              - process:
                  ref: recordEvent
              - process:
                  ref: issueReceipt
            doCatch:
              - exception:
                  - java.lang.Exception
                steps:
                  - process:
                      ref: refuseUpload
            doFinally:
              steps:
                - to:
                    uri: direct:discard

# Puts received bytes under their content key, unless they were sent straight there.
- route:
    id: write-content
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:write-content
      steps:
        - setHeader:
            name: CamelAwsS3ContentType
            expression:
              simple:
                expression: "${exchangeProperty.upload.contentType}"
        - choice:
            when:
              - expression:
                  simple:
                    expression: "${exchangeProperty.upload.isHeld}"
                steps:
                  - setHeader:
                      name: CamelAwsS3Key
                      expression:
                        simple:
                          expression: "${exchangeProperty.upload.key}"
                  - setBody:
                      expression:
                        simple:
                          expression: "${exchangeProperty.upload.buffer}"
                  - to:
                      uri: aws2-s3:_store
              - expression:
                  simple:
                    expression: "${exchangeProperty.upload.isStaged}"
                steps:
                  - process:
                      ref: checkStagedLength
                  - setHeaders:
                      headers:
                        - name: CamelAwsS3Key
                          expression:
                            simple:
                              expression: "${exchangeProperty.upload.firstKey}"
                        - name: CamelAwsS3DestinationKey
                          expression:
                            simple:
                              expression: "${exchangeProperty.upload.key}"
                        - name: CamelAwsS3ContentLength
                          expression:
                            simple:
                              expression: "${exchangeProperty.upload.size}"
                  - to:
                      uri: aws2-s3:_store
                      parameters:
                        operation: copyObject

# Deletes the staged object and frees the buffer, whether or not the commit worked.
- route:
    id: discard
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:discard
      steps:
        - filter:
            expression:
              simple:
                expression: "${exchangeProperty.upload.isStagedToDelete}"
            steps:
              - setHeader:
                  name: CamelAwsS3Key
                  expression:
                    simple:
                      expression: "${exchangeProperty.upload.firstKey}"
              - doTry:
                  steps:
                    - to:
                        uri: aws2-s3:_store
                        parameters:
                          operation: deleteObject
                  doCatch:
                    - exception:
                        - org.hashdrop.content.ProblemException
                      steps:
                        - process:
                            ref: leaveStagedToSweep
        - removeHeaders:
            pattern: CamelAwsS3*
        - process:
            ref: releaseUpload
