version: "2"
run:
  timeout: 20m
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, copyloopvar, nilerr, lll]
  settings:
    lll:
      line-length: 120
      tab-width: 4
formatters:
  enable: [gofmt]
