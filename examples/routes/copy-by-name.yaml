# Keeps a directory with the newest version of each named file, under its name.
#   UPLOAD_EVENTS_URI=direct:copy-by-name COPY_DIRECTORY=/srv/copies
# Events can come late, twice and out of order. So this copies what the name holds now, not what
# the event describes, and copies again if the name has changed meanwhile.
- route:
    id: copy-by-name
    # A failure keeps the event in the outbox, which tries again.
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
                  # A name that has been deleted since leaves nothing to copy.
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
