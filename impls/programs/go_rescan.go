// With its limit lifted, a Scanner searches a long line anew after each read. It exits with 0 as long as that is so.
package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
)

// searched counts the bytes that ScanLines is given for one line that comes in reads of 1 KiB.
func searched(reads int) (total int) {
	parts := make([]io.Reader, reads)
	for index := range parts {
		parts[index] = strings.NewReader(strings.Repeat("a", 1024))
	}
	scanner := bufio.NewScanner(io.MultiReader(parts...))
	scanner.Buffer(nil, math.MaxInt)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		total += len(data)
		return bufio.ScanLines(data, atEOF)
	})
	scanner.Scan()
	return total
}

func main() {
	ratio := float64(searched(2048)) / float64(searched(512))
	fmt.Printf("A line 4 times as long has %.1f times as many bytes searched.\n", ratio)
	if ratio < 12 {
		os.Exit(1)
	}
}
