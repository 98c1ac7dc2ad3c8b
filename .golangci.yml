version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - unconvert
    - wastedassign
  settings:
    errcheck:
      # Progress and messages go to a terminal or a buffer, where a failed write has no remedy.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
