package wiretap

import (
	"io"
	"time"
)

// SetRoundTrip holds back all that the server sends for this long, as a network would.
func (t *Tap) SetRoundTrip(delay time.Duration) { t.roundTrip.Store(int64(delay)) }

type packet struct {
	bytes []byte
	due   time.Time
}

// answer passes on the server's messages, until either side fails. Their delays overlap.
func (t *Tap) answer(client io.Writer, server io.Reader) {
	queue, stop := make(chan packet, 256), make(chan struct{})
	defer close(stop)
	t.workers.Go(func() {
		defer close(queue)
		for buffer := make([]byte, 32<<10); ; {
			n, err := server.Read(buffer)
			select {
			case queue <- packet{append([]byte(nil), buffer[:n]...), time.Now().Add(time.Duration(t.roundTrip.Load()))}:
			case <-stop:
				return
			}
			if err != nil {
				return
			}
		}
	})
	for p := range queue {
		time.Sleep(time.Until(p.due))
		if _, err := client.Write(p.bytes); err != nil {
			return
		}
	}
}
