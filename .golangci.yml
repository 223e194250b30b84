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
  settings:
    exhaustive:
      # Only switches over a Format: a new one must not fall into a default.
      ignore-types: ['\.([^F]|F[^o])[^.]*$']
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
