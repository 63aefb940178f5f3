version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, forbidigo, intrange, misspell, nilerr, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    # One rule for each floor: it may import itself and the floors before it. docs/architecture.md has the picture.
    # Tests and internal/dev may import anything, and nothing else may import internal/dev.
    depguard:
      rules:
        support:
          list-mode: lax
          files: ['${config-path}/internal/support/**', '!$test']
          deny: &above [{pkg: github.com/spnsim/spnsim, desc: it is on a higher floor}]
          allow:
            - github.com/spnsim/spnsim/internal/support
        net:
          list-mode: lax
          files: ['${config-path}/internal/net/**', '${config-path}/petri/**', '${config-path}/partition/**', '${config-path}/nets/**', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
        kernel:
          list-mode: lax
          files: ['${config-path}/internal/kernel/**', '${config-path}/lp/*.go', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
            - github.com/spnsim/spnsim/internal/kernel
            - github.com/spnsim/spnsim/lp$
        run:
          list-mode: lax
          files: ['${config-path}/internal/run/**', '${config-path}/lp/throttle/**', '${config-path}/padoc/**', '${config-path}/forecast/**', '${config-path}/arima/**', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
            - github.com/spnsim/spnsim/internal/kernel
            - github.com/spnsim/spnsim/lp
            - github.com/spnsim/spnsim/internal/run
            - github.com/spnsim/spnsim/padoc
            - github.com/spnsim/spnsim/forecast
            - github.com/spnsim/spnsim/arima
        analysis:
          list-mode: lax
          files: ['${config-path}/internal/analysis/**', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
            - github.com/spnsim/spnsim/internal/kernel
            - github.com/spnsim/spnsim/lp
            - github.com/spnsim/spnsim/internal/run
            - github.com/spnsim/spnsim/padoc
            - github.com/spnsim/spnsim/forecast
            - github.com/spnsim/spnsim/arima
            - github.com/spnsim/spnsim/internal/analysis
        cluster:
          list-mode: lax
          files: ['${config-path}/internal/cluster/**', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
            - github.com/spnsim/spnsim/internal/kernel
            - github.com/spnsim/spnsim/lp
            - github.com/spnsim/spnsim/internal/run
            - github.com/spnsim/spnsim/padoc
            - github.com/spnsim/spnsim/forecast
            - github.com/spnsim/spnsim/arima
            - github.com/spnsim/spnsim/internal/analysis
            - github.com/spnsim/spnsim/internal/cluster
        front-door:
          list-mode: lax
          files: ['${config-path}/*.go', '!$test']
          deny: *above
          allow:
            - github.com/spnsim/spnsim/internal/support
            - github.com/spnsim/spnsim/internal/net
            - github.com/spnsim/spnsim/petri
            - github.com/spnsim/spnsim/partition
            - github.com/spnsim/spnsim/nets
            - github.com/spnsim/spnsim/internal/kernel
            - github.com/spnsim/spnsim/lp
            - github.com/spnsim/spnsim/internal/run
            - github.com/spnsim/spnsim/padoc
            - github.com/spnsim/spnsim/forecast
            - github.com/spnsim/spnsim/arima
            - github.com/spnsim/spnsim/internal/analysis
            - github.com/spnsim/spnsim/internal/cluster
        ui:
          list-mode: lax
          files: ['${config-path}/internal/ui/**', '${config-path}/cmd/**', '!$test']
          deny: [{pkg: github.com/spnsim/spnsim/internal/dev, desc: it is for tests and measurements}]
    # One seed gives one answer on any processor, so a run's result is computed without these.
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: '^math\.(Exp|Exp2|Expm1|Log|Log2|Log10|Log1p|Pow|Hypot|Cbrt|A?(Sin|Cos|Tan|sin|cos|tan)h?|Atan2|Sincos|Gamma|Lgamma|Erf.*|[JY][01n]|FMA)$'
          msg: its last digit differs between processors; use internal/support/portable
        - pattern: '^rand\.(Rand\.)?(NormFloat64|ExpFloat64|NewZipf)$'
          msg: it calls math.Exp and math.Log; use internal/kernel/random
        - pattern: '^(floats\.(Dot|Sum.*|AddScaled.*|Distance|LogS.*)|(cmplx|mat|mathext|stat|distuv)\..*)$'
          msg: its last digits differ between processors; use internal/support/portable or slice.Sum
    misspell:
      locale: UK
      mode: restricted
    errcheck:
      # Buffered writers keep their first error, which Flush or Close reports.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    rules:
      # These feed no run's result. .ci/run spares the same.
      - linters: [forbidigo]
        path: '_test\.go|^cmd/|internal/(dev|ui|analysis/solve|net/(draw|lint|naive))/|arima/(gaps|kalman|likelihood|pairs)\.go'
      # These only choose the ranks of a quantile's bounds, which a last digit does not move.
      - linters: [forbidigo]
        path: internal/analysis/stats/quantiles\.go
        source: 'distuv|law\.CDF'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
