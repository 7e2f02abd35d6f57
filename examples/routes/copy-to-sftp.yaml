# Writes a copy of each stored file to an SFTP server, named by its content key.
#   UPLOAD_EVENTS_URI=direct:copy-to-sftp COPY_SERVER=host:22/incoming
#   COPY_USER=... COPY_PASSWORD=... COPY_KNOWN_HOSTS=/etc/ssh/ssh_known_hosts
- route:
    id: copy-to-sftp
    # After a failure, the event stays in the outbox and is retried.
    errorHandler:
      noErrorHandler: {}
    from:
      uri: direct:copy-to-sftp
      steps:
        - setBody:
            expression:
              simple:
                expression: "${exchangeProperty.event.data}"
        - to:
            uri: direct:read
        - to:
            uri: "sftp:{{copy.server}}"
            parameters:
              username: "{{copy.user}}"
              password: "RAW({{copy.password}})"
              knownHostsFile: "{{copy.known-hosts}}"
              strictHostKeyChecking: "yes"
              useUserKnownHostsFile: false
              maximumReconnectAttempts: 0
              fileName: "${exchangeProperty.event.subject}"
              tempFileName: ".${exchangeId}.part"
