# Keeps a directory with the newest version of each named file, under its name.
#   UPLOAD_EVENTS_URI=direct:copy-by-name COPY_DIRECTORY=/srv/copies
# Events can come late, twice and out of order. So this route copies the name's current version,
# not the one in the event, and copies again if a newer version arrives during the copy.
- route:
    id: copy-by-name
    # After a failure, the event stays in the outbox and is retried.
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:copy-by-name
      steps:
        - filter:
            expression: {simple: {expression: "${exchangeProperty.event.data.name} != null"}}
            steps:
              - doTry:
                  steps:
                    - to: {uri: "direct:read-newest"}
                    - loop:
                        doWhile: true
                        expression: {simple: {expression: "${header.CamelHashdropKey} != ${exchangeProperty.copied}"}}
                        steps:
                          - setProperty:
                              name: copied
                              expression: {simple: {expression: "${header.CamelHashdropKey}"}}
                          - to:
                              uri: "file:{{copy.directory}}"
                              parameters:
                                fileName: "${exchangeProperty.event.data.name}"
                                tempFileName: ".${exchangeId}.part"
                          - to: {uri: "direct:read-newest"}
                  # If the name has been deleted in the meantime, there is nothing to copy.
                  doCatch:
                    - exception: [org.hashdrop.content.ProblemException]
                      onWhen:
                        expression: {simple: {expression: "${exception.problem.isTransient} == false"}}
                      steps:
                        - log:
                            loggingLevel: WARN
                            message: "Not copied: ${exception.message}"

- route:
    id: read-newest
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:read-newest
      steps:
        - setBody:
            expression: {simple: {expression: "/files/${exchangeProperty.event.data.name}", trim: false}}
        - to: {uri: "direct:read"}
