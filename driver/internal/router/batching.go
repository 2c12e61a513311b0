package router

import (
	"context"

	"github.com/pgflat/pgflat/driver/internal/batch"
	"github.com/pgflat/pgflat/internal/engine/settings"
)

// Batching returns nil unless the pool batches loops. Then each call must pass through it, also while the session is off.
func (s *Session) Batching() *batch.Conn { return s.batching }

// BatchingMode returns the mode for a call that is about to be made.
func (s *Session) BatchingMode(ctx context.Context) settings.Mode {
	if s.Off() || wantsAsWritten(ctx) {
		return settings.Off
	}
	return s.mode
}
