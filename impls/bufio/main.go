// Go's Scanner and chunked coding behind the protocol of docs/processes.md.
package main

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"net/http/httputil"
	"os"
	"runtime"
	"strings"
	"time"
)

type object = map[string]any

var subjects = []object{
	{"id": "scan-lines", "format": "line"},
	{"id": "chunked", "format": "http-chunked", "roles": []string{"decode", "encode"}},
}

func scanLines(w *wire) {
	scanner := bufio.NewScanner(w)
	// Its limit is on the buffer, terminator included, so it cannot stand for maxLength.
	scanner.Buffer(nil, math.MaxInt)
	for scanner.Scan() {
		w.frame(scanner.Bytes())
	}
	if err := scanner.Err(); err != nil {
		w.fail("any", err)
	}
}

var copyBuffer = make([]byte, 32*1024)

func readChunked(w *wire) {
	_, err := io.CopyBuffer(w, httputil.NewChunkedReader(w), copyBuffer)
	switch {
	case err == nil:
	case errors.Is(err, io.ErrUnexpectedEOF):
		w.fail("truncated", err)
	case errors.Is(err, httputil.ErrLineTooLong):
		w.fail("too-long", err)
	default:
		w.fail("corrupt", err)
	}
}

func writeChunked(w *wire) {
	writer := httputil.NewChunkedWriter(w)
	for w.advance() {
		if _, err := writer.Write(w.rest); err != nil {
			w.fail("any", err)
			return
		}
	}
	if err := writer.Close(); err != nil {
		w.fail("any", err)
		return
	}
	// Close writes only the last chunk. As documented, the trailers and the empty line are the caller's.
	w.frame([]byte("\r\n"))
}

func transcript(subject, role string, chunks []string) (result object) {
	w := &wire{after: -1, events: []object{}}
	for _, chunk := range chunks {
		bytes, err := hex.DecodeString(chunk)
		if err != nil {
			log.Fatal(err)
		}
		w.chunks = append(w.chunks, bytes)
	}
	began := time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			w.record(object{"error": "any", "message": fmt.Sprint(cause), "crash": true})
		}
		result = object{"events": w.events, "nanos": (time.Since(began) - w.recording).Nanoseconds()}
	}()
	switch {
	case subject == "scan-lines":
		scanLines(w)
	case role == "decode":
		readChunked(w)
	default:
		writeChunked(w)
	}
	return
}

func reply(message object) {
	if err := json.NewEncoder(os.Stdout).Encode(message); err != nil {
		log.Fatal(err)
	}
}

func main() {
	version := strings.TrimPrefix(runtime.Version(), "go")
	reply(object{"protocol": 1, "name": "go", "version": version, "subjects": subjects})
	for requests := json.NewDecoder(os.Stdin); requests.More(); {
		var batch struct {
			Subject string
			Cases   []struct {
				Role   string
				Chunks []string
			}
		}
		if err := requests.Decode(&batch); err != nil {
			log.Fatal(err)
		}
		transcripts := make([]object, len(batch.Cases))
		for index, each := range batch.Cases {
			transcripts[index] = transcript(batch.Subject, each.Role, each.Chunks)
		}
		reply(object{"transcripts": transcripts})
	}
}
