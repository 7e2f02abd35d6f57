# In: a receipt, a content key, /uploads/<key> or /files/<name>.
# Out: the content as a stream, which fails before its last byte if it does not match its key.
- route:
    id: read
    streamCache: false
    errorHandler: {noErrorHandler: {}}
    from:
      uri: direct:read
      steps:
        - process: {ref: openContent}
