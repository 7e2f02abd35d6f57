# Rejects a CSV file whose first line is not the one given. Set:
#   UPLOAD_CHECK_URI=direct:check-csv
#   CSV_HEADER=id,name,amount
- route:
    id: check-csv
    from:
      uri: direct:check-csv
      steps:
        - filter:
            expression: {simple: {expression: "${header.CamelFileName} regex '(?is).*[.]csv'"}}
            steps:
              - process: {ref: firstLine}
              - setHeader: {name: wanted, expression: {constant: {expression: "{{csv.header}}"}}}
              - filter:
                  expression: {simple: {expression: "${body} != ${header.wanted}"}}
                  steps:
                    - setHeader:
                        name: CamelHashdropReject
                        expression: {simple: {expression: "The first line must be ${header.wanted}."}}
