# Stores each file in a stored zip on its own, under the name <zip's name>/<path in the zip>.
#   UPLOAD_EVENTS_URI=direct:unzip
- route:
    id: unzip
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:unzip
      steps:
        # A zip inside a zip is not unpacked, so a zip that contains itself cannot cause a loop.
        - filter:
            expression:
              simple:
                expression: "${exchangeProperty.event.subject} endsWith '.zip' && ${exchangeProperty.event.source} != '/hashdrop/unzip'"
            steps:
              - setBody:
                  expression:
                    simple:
                      expression: "${exchangeProperty.event.data}"
              - setProperty:
                  name: folder
                  expression:
                    simple:
                      expression: "${body.name} ?: ${body.filename}"
              - to:
                  uri: direct:read
              - doTry:
                  steps:
                    - process:
                        ref: nextZipEntry
                    - loop:
                        doWhile: true
                        expression:
                          simple:
                            expression: "${body} != null"
                        steps:
                          - to:
                              uri: direct:unzip-entry
                          - process:
                              ref: nextZipEntry
                  # A retry cannot fix a damaged zip, so only transient failures are retried.
                  doCatch:
                    - exception:
                        - org.hashdrop.content.ProblemException
                      onWhen:
                        expression:
                          simple:
                            expression: "${exception.problem.isTransient} == false"
                      steps:
                        - log:
                            loggingLevel: WARN
                            message: "${exchangeProperty.event.subject}: ${exception.message}"

- route:
    id: unzip-entry
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:unzip-entry
      steps:
        - setHeaders:
            headers:
              - name: CamelHashdropSource
                expression:
                  constant:
                    expression: unzip
              - name: CamelHashdropName
                expression:
                  simple:
                    expression: "${exchangeProperty.folder}/${header.CamelFileName}"
        - doTry:
            steps:
              - to:
                  uri: direct:ingest
            # An entry that is refused, say for its size, does not stop the others.
            doCatch:
              - exception:
                  - org.hashdrop.content.ProblemException
                onWhen:
                  expression:
                    simple:
                      expression: "${exception.problem.isTransient} == false"
                steps:
                  - log:
                      loggingLevel: WARN
                      message: "An entry of ${exchangeProperty.event.subject} is left out. ${exception.message}"
