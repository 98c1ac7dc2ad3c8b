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
  exclusions:
    rules:
      # Deprecated names must keep working, so the tests use them.
      - path: _test\.go
        text: SA1019
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
