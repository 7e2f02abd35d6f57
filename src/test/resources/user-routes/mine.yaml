- route:
    id: fetch
    from:
      uri: direct:fetch
      steps:
        - to:
            uri: direct:read
        - convertBodyTo:
            type: byte[]

- route:
    id: inbox
    from:
      uri: "file:{{mine.inbox}}"
      parameters:
        delete: true
        initialDelay: 0
        delay: 50
      steps:
        - to:
            uri: direct:ingest

- route:
    id: lines
    from:
      uri: direct:lines
      steps:
        - split:
            parallelProcessing: true
            expression:
              tokenize:
                token: ","
            steps:
              - to:
                  uri: direct:ingest

- route:
    id: their-bucket
    from:
      uri: "aws2-s3:{{mine.bucket}}"
      parameters:
        prefix: in/
        region: "{{mine.region}}"
        accessKey: "RAW({{mine.access-key}})"
        secretKey: "RAW({{mine.secret-key}})"
        overrideEndpoint: true
        uriEndpointOverride: "{{mine.endpoint}}"
        forcePathStyle: true
        initialDelay: 0
        delay: 100
      steps:
        - setHeader:
            name: CamelFileName
            expression:
              header:
                expression: CamelAwsS3Key
        - to:
            uri: direct:ingest

- route:
    id: my-http
    from:
      uri: platform-http:/mine
      steps:
        - to:
            uri: direct:ingest

- route:
    id: careful
    errorHandler:
      deadLetterChannel:
        deadLetterUri: direct:dead
        redeliveryPolicy:
          maximumRedeliveries: 1
          redeliveryDelay: "0"
    from:
      uri: direct:careful
      steps:
        - to:
            uri: direct:ingest

- route:
    id: dead
    from:
      uri: direct:dead
      steps:
        - setBody:
            expression:
              simple:
                expression: "${body} failed: ${exception.problem.code}"
