# Writes a copy of each stored file to a directory, named by its content key.
#   UPLOAD_EVENTS_URI=direct:copy-to-directory COPY_DIRECTORY=/srv/copies
- route:
    id: copy-to-directory
    # After a failure, the event stays in the outbox and is retried.
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:copy-to-directory
      steps:
        - setBody:
            expression:
              simple:
                expression: "${exchangeProperty.event.data}"
        - to:
            uri: direct:read
        - to:
            uri: "file:{{copy.directory}}"
            parameters:
              fileName: "${exchangeProperty.event.subject}"
              tempFileName: ".${exchangeId}.part"
