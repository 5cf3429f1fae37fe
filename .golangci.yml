version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      # Data flows from base to scenario to decision to layers, and imports point the other way. Under osmgraph the
      # order is: the root, extract, shape, rule, base, travel, scenario, advice, measure, region. Tests are free.
      rules:
        foundations:
          list-mode: lax
          files: ["${config-path}/geo/**", "${config-path}/solver/**", "${config-path}/osmgraph/*.go", "!$test"]
          deny: &project
            - {pkg: outskirts/osmgraph, desc: "imports point one way; see docs/architecture.md"}
            - {pkg: outskirts/pipeline, desc: "imports point one way; see docs/architecture.md"}
        extract:
          list-mode: lax
          files: ["${config-path}/osmgraph/extract/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/extract/internal]
          deny: *project
        shape:
          list-mode: lax
          files: ["${config-path}/osmgraph/shape/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/extract]
          deny: *project
        rule:
          list-mode: lax
          files: ["${config-path}/osmgraph/rule/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/extract, outskirts/osmgraph/shape]
          deny: *project
        base:
          list-mode: lax
          files: ["${config-path}/osmgraph/base/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/extract, outskirts/osmgraph/shape, outskirts/osmgraph/rule]
          deny: *project
        scenario:
          list-mode: lax
          files: ["${config-path}/osmgraph/scenario/**", "!$test"]
          allow:
            - outskirts/osmgraph$
            - outskirts/osmgraph/extract
            - outskirts/osmgraph/shape
            - outskirts/osmgraph/rule
            - outskirts/osmgraph/base
            - outskirts/osmgraph/travel
          deny: *project
        advice:
          list-mode: lax
          files: ["${config-path}/osmgraph/advice/**", "!$test"]
          allow:
            - outskirts/osmgraph$
            - outskirts/osmgraph/extract
            - outskirts/osmgraph/shape
            - outskirts/osmgraph/rule
            - outskirts/osmgraph/base
            - outskirts/osmgraph/travel
            - outskirts/osmgraph/scenario
          deny: *project
        measure:
          list-mode: lax
          files: ["${config-path}/osmgraph/measure/**", "!$test"]
          allow:
            - outskirts/osmgraph$
            - outskirts/osmgraph/extract
            - outskirts/osmgraph/shape
            - outskirts/osmgraph/rule
            - outskirts/osmgraph/base
            - outskirts/osmgraph/travel
            - outskirts/osmgraph/scenario
            - outskirts/osmgraph/advice
          deny: *project
        region:
          list-mode: lax
          files: ["${config-path}/osmgraph/region/**", "!$test"]
          allow:
            - outskirts/osmgraph$
            - outskirts/osmgraph/extract
            - outskirts/osmgraph/shape
            - outskirts/osmgraph/rule
            - outskirts/osmgraph/base
            - outskirts/osmgraph/travel
            - outskirts/osmgraph/scenario
            - outskirts/osmgraph/advice
            - outskirts/osmgraph/measure
          deny: *project
        # These work on a stored region, without the extract.
        travel-and-store:
          list-mode: lax
          files: ["${config-path}/osmgraph/travel/**", "${config-path}/osmgraph/store/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/travel$]
          deny: *project
        decide:
          list-mode: lax
          files: ["${config-path}/osmgraph/decide/**", "!$test"]
          allow: [outskirts/osmgraph$, outskirts/osmgraph/travel, outskirts/osmgraph/advice, outskirts/osmgraph/measure]
          deny: *project
        outputs:
          list-mode: lax
          files: ["${config-path}/pipeline/internal/{export,report,draw,layer,result}/**", "!$test"]
          deny:
            - {pkg: outskirts/osmgraph/extract, desc: outputs are made from results alone}
            - {pkg: outskirts/osmgraph/base, desc: outputs are made from results alone}
            - {pkg: outskirts/osmgraph/scenario, desc: outputs are made from results alone}
            - {pkg: outskirts/osmgraph/region, desc: outputs are made from results alone}
    errcheck:
      exclude-functions:
        # Progress and messages: when the terminal is gone there is nobody left to tell.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
