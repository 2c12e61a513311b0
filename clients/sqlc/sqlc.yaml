version: "2"
sql:
  - engine: postgresql
    schema: schema.sql
    queries: queries.sql
    gen:
      go: {package: sqldb, out: sqldb, emit_prepared_queries: true, omit_unused_structs: true}
  - engine: postgresql
    schema: schema.sql
    queries: [queries.sql, pgx_only.sql]
    gen:
      go: {package: pgxdb, out: pgxdb, sql_package: pgx/v5, omit_unused_structs: true}
