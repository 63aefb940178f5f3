version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, intrange, misspell, nilerr, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    # Data flows one way. Each rule lists what a stage may import of this module.
    depguard:
      rules:
        # These know nothing of the rest.
        leaves:
          list-mode: lax
          files:
            - '**/arima/*.go'
            - '**/internal/calendar/*.go'
            - '**/internal/chart/*.go'
            - '**/internal/commit/*.go'
            - '**/internal/csvcell/*.go'
            - '**/internal/expr/*.go'
            - '**/internal/lossless/*.go'
            - '**/internal/nearest/*.go'
            - '**/internal/palette/*.go'
            - '**/internal/phrase/*.go'
            - '**/internal/random/*.go'
            - '**/internal/slice/*.go'
            - '**/internal/textfile/*.go'
            - '!$test'
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/internal/slice$
            - github.com/spnsim/spnsim/internal/palette$
            - github.com/spnsim/spnsim/internal/phrase$
        # Text to net.
        nets:
          list-mode: lax
          files:
            - '**/petri/*.go'
            - '**/petri/format/*.go'
            - '**/internal/yamltree/*.go'
            - '**/internal/draw/*.go'
            - '**/internal/filefault/*.go'
            - '!$test'
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/internal/expr$
            - github.com/spnsim/spnsim/internal/nearest$
            - github.com/spnsim/spnsim/internal/phrase$
            - github.com/spnsim/spnsim/internal/textfile$
            - github.com/spnsim/spnsim/internal/yamltree$
            - github.com/spnsim/spnsim/internal/converted$
            - github.com/spnsim/spnsim/internal/draw$
            - github.com/spnsim/spnsim/internal/filefault$
            - github.com/spnsim/spnsim/internal/palette$
        # The plain rule and the solver share no code with the engine that they check.
        regions:
          list-mode: lax
          files:
            - '**/partition/*.go'
            - '**/internal/bond/*.go'
            - '**/internal/lint/*.go'
            - '**/internal/naive/*.go'
            - '**/internal/solve/*.go'
            - '!$test'
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/partition$
            - github.com/spnsim/spnsim/internal/expr$
            - github.com/spnsim/spnsim/internal/bond$
            - github.com/spnsim/spnsim/internal/naive$
            - github.com/spnsim/spnsim/internal/commit$
        # The kernel imports no control and no platform.
        kernel:
          list-mode: lax
          files: ['**/lp/*.go', '**/internal/fire/*.go', '**/internal/wire/*.go', '!$test']
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/internal/slice$
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/partition$
            - github.com/spnsim/spnsim/internal/expr$
            - github.com/spnsim/spnsim/internal/calendar$
            - github.com/spnsim/spnsim/internal/commit$
            - github.com/spnsim/spnsim/internal/fire$
            - github.com/spnsim/spnsim/internal/random$
            - github.com/spnsim/spnsim/internal/wire$
        # A control sees an LP through lp.Control alone.
        controls:
          list-mode: lax
          files: ['**/padoc/*.go', '**/lp/throttle/*.go', '**/forecast/*.go', '!$test']
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/lp$
            - github.com/spnsim/spnsim/forecast$
            - github.com/spnsim/spnsim/arima$
            - github.com/spnsim/spnsim/internal/random$
        # The engine knows nothing of measures.
        engine:
          list-mode: lax
          files: ['**/internal/platform/*.go', '**/internal/protocol/*.go', '**/internal/engine/*.go', '!$test']
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/partition$
            - github.com/spnsim/spnsim/lp$
            - github.com/spnsim/spnsim/lp/throttle$
            - github.com/spnsim/spnsim/padoc$
            - github.com/spnsim/spnsim/forecast$
            - github.com/spnsim/spnsim/internal/calendar$
            - github.com/spnsim/spnsim/internal/commit$
            - github.com/spnsim/spnsim/internal/filefault$
            - github.com/spnsim/spnsim/internal/fire$
            - github.com/spnsim/spnsim/internal/nearest$
            - github.com/spnsim/spnsim/internal/phrase$
            - github.com/spnsim/spnsim/internal/platform$
            - github.com/spnsim/spnsim/internal/protocol$
            - github.com/spnsim/spnsim/internal/random$
            - github.com/spnsim/spnsim/internal/textfile$
            - github.com/spnsim/spnsim/internal/wire$
            - github.com/spnsim/spnsim/internal/yamltree$
        # Measures see only what is committed.
        measures:
          list-mode: lax
          files: ['**/internal/measure/*.go', '**/internal/stats/*.go', '**/internal/checkpoint/*.go', '!$test']
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/internal/commit$
            - github.com/spnsim/spnsim/internal/expr$
            - github.com/spnsim/spnsim/internal/filefault$
            - github.com/spnsim/spnsim/internal/lossless$
        # Studies know nothing of output.
        studies:
          list-mode: lax
          files: ['**/internal/study/*.go', '!$test']
          deny:
            - {pkg: github.com/spnsim/spnsim, desc: it lies downstream; see docs/architecture.md}
          allow:
            - github.com/spnsim/spnsim/petri$
            - github.com/spnsim/spnsim/internal/checkpoint$
            - github.com/spnsim/spnsim/internal/commit$
            - github.com/spnsim/spnsim/internal/csvcell$
            - github.com/spnsim/spnsim/internal/engine$
            - github.com/spnsim/spnsim/internal/expr$
            - github.com/spnsim/spnsim/internal/lossless$
            - github.com/spnsim/spnsim/internal/measure$
            - github.com/spnsim/spnsim/internal/nearest$
            - github.com/spnsim/spnsim/internal/phrase$
            - github.com/spnsim/spnsim/internal/stats$
    misspell:
      locale: UK
      mode: restricted
    errcheck:
      # Buffered writers keep their first error, which Flush or Close reports.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
