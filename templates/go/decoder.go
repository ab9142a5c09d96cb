package main

import (
	"bufio"
	"errors"
	"io"
)

// decode calls emit with each frame of the input, and returns an error to reject it.
// This example cuts lines. Replace it with calls to your own decoder.
func decode(input io.Reader, emit func(frame []byte)) error {
	reader := bufio.NewReader(input)
	for {
		line, err := reader.ReadBytes('\n')
		switch {
		case err == nil:
			emit(line[:len(line)-1])
		case len(line) > 0:
			return errors.New("the last line has no end")
		case err == io.EOF:
			return nil
		default:
			return err
		}
	}
}
