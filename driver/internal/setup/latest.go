package setup

import (
	"context"
	"database/sql/driver"
	"sync"
)

// Latest serves wrappers that open each connection by its string. It keeps the
// last connector, so that their connections share what they learn.
type Latest struct {
	mu        sync.Mutex
	dsn       string
	connector driver.Connector
}

// Open connects to dsn.
func (l *Latest) Open(dsn string, opener Opener) (driver.Conn, error) {
	connector, err := l.connectorFor(dsn, opener)
	if err != nil {
		return nil, err
	}
	return connector.Connect(context.Background())
}

func (l *Latest) connectorFor(dsn string, opener Opener) (driver.Connector, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.connector == nil || l.dsn != dsn {
		connector, err := opener(dsn)
		if err != nil {
			return nil, err
		}
		l.dsn, l.connector = dsn, connector
	}
	return l.connector, nil
}
