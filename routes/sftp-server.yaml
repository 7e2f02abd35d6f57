# The SFTP server. A file enters this route as soon as a partner opens it. The body ends when the
# partner closes the file. The server responds to that CLOSE when this route has finished.
- errorHandler: {noErrorHandler: {}}

- route:
    id: sftp-server
    precondition: "{{hashdrop.serving}}"
    streamCache: false
    from:
      uri: sftp-server:inboxes
      steps:
        - to: {uri: "direct:receive"}
        - choice:
            when:
              - expression: {ref: {expression: hasTemporaryName}}
                steps:
                  - process: {ref: stageUntilRenamed}        # the rename calls direct:commit
            otherwise:
              steps:
                - to: {uri: "direct:commit"}
