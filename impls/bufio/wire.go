package main

import (
	"encoding/hex"
	"io"
	"time"
)

// A wire hands over at most one chunk a Read, so it knows which chunk each event comes after.
type wire struct {
	chunks [][]byte
	after  int
	rest   []byte
	idle   bool // The last Read gave no bytes.
	events []object
	// The time spent on events, which is not the library's.
	recording time.Duration
}

// advance puts the next chunk in rest, if there is one.
func (w *wire) advance() bool {
	w.after = min(w.after+1, len(w.chunks))
	if w.after == len(w.chunks) {
		return false
	}
	w.rest = w.chunks[w.after]
	return true
}

// Read gives one empty read for a run of empty chunks: bufio rightly takes a hundred for a broken reader.
func (w *wire) Read(into []byte) (int, error) {
	for len(w.rest) == 0 {
		if !w.advance() {
			return 0, io.EOF
		}
		if !w.idle {
			break
		}
	}
	count := copy(into, w.rest)
	w.rest = w.rest[count:]
	w.idle = count == 0
	return count, nil
}

func (w *wire) Write(bytes []byte) (int, error) {
	w.frame(bytes)
	return len(bytes), nil
}

func (w *wire) frame(bytes []byte) {
	start := time.Now()
	w.record(object{"frame": hex.EncodeToString(bytes)})
	w.recording += time.Since(start)
}

func (w *wire) fail(class string, err error) {
	w.record(object{"error": class, "message": err.Error()})
}

func (w *wire) record(event object) {
	event["after"] = max(w.after, 0)
	w.events = append(w.events, event)
}
