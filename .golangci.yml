version: "2"
linters:
  enable:
    - errorlint
    - exhaustive
    - forcetypeassert
    - gocritic
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  exclusions:
    rules:
      # avo's instructions read like assembly only without a package name.
      - path: _asm/
        text: dot.imports
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
