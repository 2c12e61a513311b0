# `make help` lists the targets. Tests start their own PostgreSQL; PGFLAT_TEST_DSN or PGFLAT_PG_BIN picks another.

CORPORA   ?= ../shared/corpora
VERSIONS  ?= 14 15 16 17 18
PLATFORMS ?= darwin/arm64 windows/amd64
TESTFLAGS ?=
PACKAGES  ?= ./...
SHARED    ?= ./driver/... ./stats/... ./pgast/... ./internal/ledger/callstats ./internal/engine/choice ./internal/lab/faults
QUERIES   ?= 1000000
SEED      ?= 1
FUZZTIME  ?= 30s

LINT_VERSION := v2.15.0
TOOLS        ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/pgflat
LINT         := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint

MODULES := $(sort $(patsubst %/go.mod,%,$(shell find . -name go.mod -not -path '*/testdata/*' -not -path '*/.*/*')))
FOLDERS := $(patsubst %/setup.sql,%,$(wildcard testdata/corpora/*/setup.sql $(CORPORA)/*/setup.sql))

# Runs a command in each of some modules, and stops at the first that fails.
each = @set -e; for module in $(1); do echo "== $$module: $(2)"; (cd $$module && $(2)); done

.PHONY: fuzz test help vet lint cross bench test-corpora test-guards test-nocgo test-race test-versions test-browser soak
.PHONY: test-faults test-clients test-pgbouncer test-install promises

test: ## the suite, which needs nothing but Go and a C compiler
	$(call each,. stats/prometheus,go test $(TESTFLAGS) ./...)

promises: ## add new exported names, settings, rules, flags, fields and metrics to testdata/*.txt, for good
	go test ./internal/lab/api ./cmd/pgflat -run 'Stay$$' -update
	cd stats/prometheus && go test . -run 'Stay$$' -update

help: ## this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-15s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

vet: ## go vet, in every module
	$(call each,$(MODULES),go vet ./...)

lint: $(LINT) ## golangci-lint, in every module
	$(call each,$(MODULES),$(LINT) run ./...)

$(LINT):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Nothing runs the result, so it is not optimized.
cross: ## compile for each of PLATFORMS, without cgo
	@set -e; for platform in $(PLATFORMS); do \
		echo "== $$platform"; CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -gcflags='all=-N -l -dwarf=false' ./...; \
	done

bench: ## time the shop's three files of pairs
	go run ./bench testdata/workload/pairs.sql testdata/workload/reported-pairs.sql testdata/workload/backfire-pairs.sql

test-corpora: ## play our corpora, and those in CORPORA if it exists, with and without pgflat
	@test -d $(CORPORA) || echo "$(CORPORA) is not there: playing only the project's own corpora"
	go run ./internal/lab/cmd/differential $(FOLDERS)

test-guards: ## remove each guard of each rule in turn, and fail unless a case notices
	go run ./internal/lab/cmd/guards

test-nocgo: ## build everything without cgo, and test PACKAGES that way
	CGO_ENABLED=0 go build ./...
	CGO_ENABLED=0 go test $(TESTFLAGS) $(PACKAGES)

test-race: ## the packages that goroutines share, and the faults, under the race detector
	go test -race $(TESTFLAGS) $(SHARED)

test-faults: ## schema changes, tenants, outages, locks and panics, under the race detector; prints the counts
	go test -race -count=1 -v $(TESTFLAGS) ./internal/lab/faults

test-versions: ## the suite and the corpora on each of VERSIONS, installed with micromamba
	@set -e; unset PGFLAT_TEST_DSN; for version in $(VERSIONS); do \
		echo "== PostgreSQL $$version"; PGFLAT_PG_BIN=$$(.ci/postgres $$version); export PGFLAT_PG_BIN; \
		go test -count=1 $(TESTFLAGS) ./...; $(MAKE) --no-print-directory test-corpora; \
	done

test-browser: ## the stats page in headless Chromium
	$(call each,stats/browsertest,go test $(TESTFLAGS) ./...)

fuzz: ## each fuzz target, for FUZZTIME
	@set -e; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9_]*' . | while IFS=': ' read -r file _ target; do \
		go test -C $$(dirname $$file) -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME); \
	done

# Each seed makes one schema and 1000 queries, so runs whose SEEDs are QUERIES/1000 apart do not overlap.
soak: ## compare the answers of QUERIES generated queries, from SEED on, with and without pgflat
	go test ./internal/lab/soak -v -count=1 -timeout 0 -run TestGeneratedQueries -soak.queries $(QUERIES) -soak.seed $(SEED) $(TESTFLAGS)

test-clients: ## GORM, ent, bun, sqlx, migration tools and otelsql, with and without pgflat
	cd clients && go test $(TESTFLAGS) .

test-pgbouncer: ## through PgBouncer in transaction and statement mode; needs pgbouncer
	cd clients && go test $(TESTFLAGS) ./pgbouncer

test-install: ## get the committed HEAD from a git URL and from a module zip, and run it
	cd clients && go test -count=1 $(TESTFLAGS) ./install
