// Runs decode behind framecheck's process protocol. This file needs no change.
package main

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"strings"
	"time"
)

type object = map[string]any

// A source hands over at most one chunk a Read, so it knows which chunk each event comes after.
type source struct {
	chunks [][]byte
	after  int
}

func (s *source) Read(into []byte) (int, error) {
	for s.after < len(s.chunks) && len(s.chunks[s.after]) == 0 {
		s.after++
	}
	if s.after == len(s.chunks) {
		return 0, io.EOF
	}
	count := copy(into, s.chunks[s.after])
	s.chunks[s.after] = s.chunks[s.after][count:]
	return count, nil
}

// stack gives the calls that led to a panic, the innermost first.
func stack() []object {
	counters := make([]uintptr, 32)
	frames := runtime.CallersFrames(counters[:runtime.Callers(3, counters)])
	calls := []object{}
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.Function == "main.transcript" {
			break
		}
		if !strings.HasPrefix(frame.File, runtime.GOROOT()+"/src/") {
			calls = append(calls, object{"file": frame.File, "line": frame.Line, "fn": frame.Function})
		}
	}
	return calls
}

func transcript(chunks []string) (result object) {
	input := &source{}
	for _, chunk := range chunks {
		bytes, err := hex.DecodeString(chunk)
		if err != nil {
			log.Fatal(err)
		}
		input.chunks = append(input.chunks, bytes)
	}
	events := []object{}
	var recording time.Duration
	began := time.Now()
	defer func() {
		spent := time.Since(began) - recording
		if cause := recover(); cause != nil {
			events = append(events, object{"error": "any", "message": fmt.Sprint(cause), "crash": true, "stack": stack(), "after": input.after})
		}
		result = object{"events": events, "nanos": spent.Nanoseconds()}
	}()
	err := decode(input, func(frame []byte) {
		start := time.Now()
		events = append(events, object{"frame": hex.EncodeToString(frame), "after": input.after})
		recording += time.Since(start)
	})
	if err != nil {
		events = append(events, object{"error": "any", "message": err.Error(), "after": input.after})
	}
	return
}

func main() {
	replies := json.NewEncoder(os.Stdout)
	// Stdout is for the protocol alone.
	os.Stdout = os.Stderr
	reply := func(message object) {
		if err := replies.Encode(message); err != nil {
			log.Fatal(err)
		}
	}
	reply(object{"protocol": 1, "name": "go", "subjects": []object{{}}})
	for requests := json.NewDecoder(os.Stdin); requests.More(); {
		var batch struct{ Cases []struct{ Chunks []string } }
		if err := requests.Decode(&batch); err != nil {
			log.Fatal(err)
		}
		transcripts := make([]object, len(batch.Cases))
		for index, each := range batch.Cases {
			transcripts[index] = transcript(each.Chunks)
		}
		reply(object{"transcripts": transcripts})
	}
}
