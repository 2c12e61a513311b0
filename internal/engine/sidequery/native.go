package sidequery

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Outside a transaction these last until the pipeline's implicit one ends, so no BEGIN is needed, which a pooler may refuse.
const probeSettings = "SELECT pg_catalog.set_config('lock_timeout', '" + lockTimeout + "', true), " +
	"pg_catalog.set_config('plan_cache_mode', 'force_generic_plan', true)"

var errNoAnswer = errors.New("the server did not answer as expected")

// request is one item of a pipeline. read, if set, gets pgconn's result.
type request struct {
	send func(*pgconn.Pipeline)
	read func(result any) error
	// leaves names a prepared statement that stays behind if this request fails.
	leaves string
}

// run uses the unnamed statement, so it works in every exec mode and through a pooler.
func run(sql string, read func(text string) error) request {
	return request{send: func(p *pgconn.Pipeline) { p.SendQueryParams(sql, nil, nil, nil, nil) }, read: firstValue(read)}
}

func firstValue(read func(text string) error) func(any) error {
	if read == nil {
		return nil
	}
	return func(result any) error {
		reader, ok := result.(*pgconn.ResultReader)
		if !ok {
			return errNoAnswer
		}
		all := reader.Read()
		if all.Err != nil || len(all.Rows) != 1 || len(all.Rows[0]) == 0 {
			return cmp.Or(all.Err, errNoAnswer)
		}
		return read(string(all.Rows[0][0]))
	}
}

// The catalog queries take many times longer to plan than to run, so they stay prepared if the program's statements do.
func (l *Lookup) native(c *Conn) (requests []request, _ error) {
	values, read := [][]byte{[]byte(l.Arg)}, firstValue(func(text string) error { l.Answer = text; return nil })
	if c.mode != pgx.QueryExecModeCacheStatement || c.unprepared {
		return []request{{send: func(p *pgconn.Pipeline) { p.SendQueryParams(l.SQL, values, nil, nil, nil) }, read: read}}, nil
	}
	// Behind a pooler, another version of pgflat may have prepared its own text.
	name := fmt.Sprintf("pgflat_catalog_%08x", crc32.ChecksumIEEE([]byte(l.SQL)))
	if !c.prepared[name] {
		requests = []request{
			{send: func(p *pgconn.Pipeline) { p.SendDeallocate(name) }},
			{send: func(p *pgconn.Pipeline) { p.SendPrepare(name, l.SQL, nil) }, read: func(any) error { c.prepared[name] = true; return nil }},
		}
	}
	return append(requests, request{send: func(p *pgconn.Pipeline) { p.SendQueryPrepared(name, values, nil, nil) }, read: read}), nil
}

func (d *Describe) native(*Conn) ([]request, error) {
	return []request{{send: func(p *pgconn.Pipeline) { p.SendPrepare("", d.SQL, nil) }, read: func(result any) error {
		described, ok := result.(*pgconn.StatementDescription)
		if !ok {
			return errNoAnswer
		}
		d.Answer = Description{Parameters: described.ParamOIDs}
		for _, field := range described.Fields {
			d.Answer.Columns = append(d.Answer.Columns, Column{field.Name, fmt.Sprint(field.DataTypeOID, field.TypeModifier)})
		}
		return nil
	}}}, nil
}

func (e *Estimate) native(c *Conn) ([]request, error) {
	if len(e.Args) > 0 {
		send, err := c.bind(explain+e.SQL, e.Types, e.Args)
		return []request{{send: send, read: firstValue(e.read)}}, err
	}
	name := probeName()
	explained := run(explain+execute(name, e.Parameters), e.read)
	explained.leaves = name
	return []request{run("PREPARE "+name+" AS "+e.SQL, nil), run(analyseAgain, nil), explained, run("DEALLOCATE "+name, nil)}, nil
}

func (c *Conn) bind(sql string, types []uint32, args []driver.NamedValue) (send func(*pgconn.Pipeline), err error) {
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = arg.Value
	}
	var encoded pgx.ExtendedQueryBuilder
	if encoded.Build(c.pgx.TypeMap(), &pgconn.StatementDescription{ParamOIDs: types}, values) != nil {
		// The exec modes that send every value as text take more than the others.
		err = encoded.Build(c.pgx.TypeMap(), nil, values)
	}
	return func(p *pgconn.Pipeline) {
		p.SendQueryParams(sql, encoded.ParamValues, types, encoded.ParamFormats, nil)
	}, err
}

func (c *Conn) askNatively(ctx context.Context, settings string, questions []Question) (answered int, err error) {
	shielded := !c.Idle()
	var requests []request
	if shielded {
		requests = append(requests, run(openSavepoint, nil))
	}
	requests = append(requests, run(settings, nil))
	ends := make([]int, len(questions))
	for i, question := range questions {
		more, err := question.native(c)
		if err != nil {
			return 0, errors.Join(errors.ErrUnsupported, err)
		}
		requests = append(requests, more...)
		ends[i] = len(requests)
	}
	if shielded {
		requests = append(requests, run(backToSavepoint, nil), run(releaseSavepoint, nil))
	}
	done, err := c.exchange(ctx, requests)
	for answered < len(ends) && ends[answered] <= done {
		answered++
	}
	if err != nil && !c.pgx.IsClosed() {
		noteFailure(err)
		if c.pgx.PgConn().TxStatus() == 'E' {
			c.broken = c.cleanUp(ctx, undoSavepoint) != nil
		}
		if done < len(requests) && requests[done].leaves != "" {
			c.deallocate(ctx, requests[done].leaves)
		}
	}
	return answered, err
}

// exchange sends requests in one round trip, and returns how many succeeded.
func (c *Conn) exchange(ctx context.Context, requests []request) (done int, err error) {
	pipeline := c.pgx.PgConn().StartPipeline(ctx)
	defer func() { err = cmp.Or(err, pipeline.Close()) }()
	for _, r := range requests {
		r.send(pipeline)
	}
	if err := pipeline.Sync(); err != nil {
		return 0, err
	}
	for i, r := range requests {
		result, err := pipeline.GetResults()
		if err == nil && r.read != nil {
			err = r.read(result)
		}
		if reader, ok := result.(*pgconn.ResultReader); ok && err == nil {
			_, err = reader.Close()
		}
		if err != nil {
			return i, err
		}
	}
	return len(requests), nil
}
